package dev.gharial.runtime.telemetry;

/** What is counted of sparks. Each one asked for is created, a dud or overflowed. */
public enum SparkFate {
  CREATED,
  /** It was already evaluated when it was asked for. */
  DUD,
  /** Its pool was full. */
  OVERFLOWED,
  /** A worker took it and ran it. */
  CONVERTED,
  /** Nothing else referred to it any more. */
  COLLECTED,
  /** It was evaluated while it waited. */
  FIZZLED
}
