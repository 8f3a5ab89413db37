package dev.gharial.runtime.eventlog;

import java.time.Instant;
import java.util.List;

/** The events that begin and end a log: the process, its clock, and the capabilities of both. */
final class Capsets {
  /** The capability set of the process, which is also that of the heap. */
  static final int PROCESS = 0;

  private static final int CLOCK = 1;
  private static final short PROCESS_TYPE = 2;
  private static final short CLOCK_TYPE = 3;

  private Capsets() {}

  static void create(Lane lane, int capabilities, String runtime, List<String> arguments) {
    ProcessHandle process = ProcessHandle.current();
    long parent = process.parent().map(ProcessHandle::pid).orElse(0L);
    synchronized (lane) {
      lane.begin(EventType.CAPSET_CREATE).putInt(PROCESS).putShort(PROCESS_TYPE);
      lane.begin(EventType.CAPSET_CREATE).putInt(CLOCK).putShort(CLOCK_TYPE);
      for (int i = 0; i < capabilities; i++) {
        lane.begin(EventType.CAPABILITY_CREATE).putShort((short) i);
        lane.begin(EventType.CAPSET_ASSIGN).putInt(PROCESS).putShort((short) i);
        lane.begin(EventType.CAPSET_ASSIGN).putInt(CLOCK).putShort((short) i);
      }
      Instant now = Instant.now();
      lane.begin(EventType.WALL_CLOCK_TIME)
          .putInt(CLOCK)
          .putLong(now.getEpochSecond())
          .putInt(now.getNano());
      lane.begin(EventType.PROCESS_ID).putInt(PROCESS).putInt((int) process.pid());
      lane.begin(EventType.PARENT_PROCESS_ID).putInt(PROCESS).putInt((int) parent);
      lane.post(EventType.RTS_IDENTIFIER, PROCESS, runtime);
      lane.post(EventType.PROGRAM_ARGUMENTS, PROCESS, String.join("\0", arguments) + "\0");
    }
  }

  static void delete(Lane lane, int capabilities) {
    synchronized (lane) {
      for (int i = 0; i < capabilities; i++) {
        lane.begin(EventType.CAPSET_REMOVE).putInt(PROCESS).putShort((short) i);
        lane.begin(EventType.CAPSET_REMOVE).putInt(CLOCK).putShort((short) i);
        lane.begin(EventType.CAPABILITY_DELETE).putShort((short) i);
      }
      lane.begin(EventType.CAPSET_DELETE).putInt(PROCESS);
      lane.begin(EventType.CAPSET_DELETE).putInt(CLOCK);
    }
  }
}
