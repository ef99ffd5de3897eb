packages:
  - packages/*
ignoredBuiltDependencies:
  - msgpackr-extract
