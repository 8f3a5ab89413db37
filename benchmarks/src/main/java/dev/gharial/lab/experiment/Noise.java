package dev.gharial.lab.experiment;

/**
 * How much a kind of figure is taken to vary when nothing has changed, as standard deviations of
 * its logarithm, in multiples of the machine's noise.
 */
enum Noise {
  TIME(1, 1.5),
  /** One unlucky time slice sets it. */
  TAIL(1, 5),
  /** It depends on the machine's speed only through the race with the concurrent collector. */
  MEMORY(0, 1);

  /** Shared by all the runs of one folder, so that no number of repeats averages it away. */
  final double betweenFolders;

  /** The least that is assumed, however well a few processes happen to agree. */
  final double betweenProcesses;

  Noise(double betweenFolders, double betweenProcesses) {
    this.betweenFolders = betweenFolders;
    this.betweenProcesses = betweenProcesses;
  }
}
