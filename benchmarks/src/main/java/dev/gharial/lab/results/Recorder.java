package dev.gharial.lab.results;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Takes down the measurements of one process. Those derived from it write to the same list. */
public final class Recorder {
  private final List<Measurement> taken;
  private final Map<String, String> parameters;
  private final String side;
  private final int process;

  public Recorder(String subject, String side, int process) {
    this(new ArrayList<>(), Map.of(Measurement.SUBJECT, subject), side, process);
  }

  private Recorder(
      List<Measurement> taken, Map<String, String> parameters, String side, int process) {
    this.taken = taken;
    this.parameters = parameters;
    this.side = side;
    this.process = process;
  }

  /** For one of several sides that took turns within the process. */
  public Recorder side(String within) {
    return new Recorder(
        taken, parameters, side.isEmpty() ? within : Measurement.path(side, within), process);
  }

  public Recorder with(String parameter, Object value) {
    Map<String, String> more = new LinkedHashMap<>(parameters);
    more.put(parameter, value.toString());
    return new Recorder(taken, more, side, process);
  }

  public void add(String what, String unit, double sample) {
    add(what, unit, List.of(sample));
  }

  public void add(String what, String unit, List<Double> samples) {
    taken.add(new Measurement(what, parameters, side, process, samples, unit));
  }

  public List<Measurement> taken() {
    return List.copyOf(taken);
  }
}
