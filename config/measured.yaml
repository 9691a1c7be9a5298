# Scores the library beside its peers on public files. docs/measured.md credits their makers.
# To take the files from a folder and not the network, add: --config data_folder=FOLDER
measured:
  # Each module of wavefactor.studies.experiments to run, with the sources that it reads.
  studies:
    beam: [ladisk_beam]
    plate: [bam_lamb]
    simulated_plates: []
    segments: []
    completion: [gprpy, maswavespy]
    dispersion: [gprpy, maswavespy]

  url: https://raw.githubusercontent.com/{repository}/{commit}/{path}/{file}
  # `files` gives each file's SHA-256.
  sources:
    ladisk_beam:
      repository: ladisk/ImageBasedModalAnalysisTutorial
      commit: 79bdda521d30f219305720827de0dc8ce15de8b7
      path: data
      files:
        displacements_lk.npy: 17480a55c40f4e083a8f200ce8805eeae3acf54d3683e572c1e3a434d07ec80f
    maswavespy:
      repository: Mazvel/maswavespy
      commit: 8ae34e9a112aad4e68df34f58efde7d500621a89
      path: examples/Data
      files:
        Oysand_dx_2m_x1_10m_forward.dat: aabaf9379cf7f67b0285206eca7c11125c768862e3899b14f9b81647c67982ce
        Oysand_dc.txt: 53f2b0d5ba101829e8750cd5004b953187615810c948c8fb15f6d83b361c5b32
    gprpy:
      repository: NSGeophysics/GPRPy
      commit: 0031b5ccefc8485c70c01a168b1da7f586c37933
      path: gprpy/exampledata/SnS/WARR
      files:
        XLINE00.DT1: 865858e26d2ee4e9dedc12d9ddc08b31bf35b9704a34613fbc95e41534d7532a
    bam_lamb:
      repository: BAMresearch/WavenumberAnalysis
      commit: 401c863dc1a5175539c9a686bf726006d77c6178
      path: Data
      files:
        Data_CFRP_side_0_81mm_100kHz.mat: 7f570bcff0f593f64820c6aad57e18f4198c4a634b940acd76c166749986f13d
