# conda env create -f environment.yml && conda activate sparelab
# The dependencies are listed once, in pyproject.toml, and pinned in requirements.lock.
name: sparelab
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - make
  - pip:
      - --constraint requirements.lock
      - --editable .[workflow]
