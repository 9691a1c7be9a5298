"""What is estimated from the data alone: noise, γ and λ, and held-out errors."""
