package dev.gharial.runtime.eventlog;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.util.EnumSet;
import java.util.Set;

/** The events that a log may hold, with GHC's numbers and payload sizes. */
enum EventType {
  CREATE_THREAD(0, 4, "Thread created"),
  RUN_THREAD(1, 4, "Thread runs"),
  STOP_THREAD(2, 10, "Thread stops"),
  WAKE_THREAD(8, 6, "Thread woken"),
  GC_START(9, 0, "Collection starts"),
  GC_END(10, 0, "Collection ends"),
  CREATE_SPARK_THREAD(15, 4, "Thread is for a spark"),
  LOG_MESSAGE(16, EventType.VARIABLE, "Message from the runtime"),
  BLOCK_MARKER(18, 14, "Block of events"),
  USER_MESSAGE(19, EventType.VARIABLE, "Message from the program"),
  CAPSET_CREATE(25, 6, "Capability set created"),
  CAPSET_DELETE(26, 4, "Capability set deleted"),
  CAPSET_ASSIGN(27, 6, "Capability joins a set"),
  CAPSET_REMOVE(28, 6, "Capability leaves a set"),
  RTS_IDENTIFIER(29, EventType.VARIABLE, "Name of the runtime"),
  PROGRAM_ARGUMENTS(30, EventType.VARIABLE, "Command line"),
  PROCESS_ID(32, 8, "Process"),
  PARENT_PROCESS_ID(33, 8, "Parent process"),
  SPARK_COUNTERS(34, 56, "Totals of sparks"),
  SPARK_CREATE(35, 0, "Spark created"),
  SPARK_DUD(36, 0, "Spark was already evaluated"),
  SPARK_OVERFLOW(37, 0, "Spark found the pool full"),
  SPARK_RUN(38, 0, "Spark taken"),
  SPARK_STEAL(39, 2, "Spark stolen"),
  SPARK_FIZZLE(40, 0, "Spark evaluated meanwhile"),
  SPARK_GC(41, 0, "Spark died"),
  WALL_CLOCK_TIME(43, 16, "Time of day"),
  THREAD_LABEL(44, EventType.VARIABLE, "Thread named"),
  CAPABILITY_CREATE(45, 2, "Capability created"),
  CAPABILITY_DELETE(46, 2, "Capability deleted"),
  HEAP_ALLOCATED(49, 12, "Bytes allocated"),
  HEAP_SIZE(50, 12, "Bytes held"),
  HEAP_LIVE(51, 12, "Bytes alive"),
  HEAP_INFO(52, 38, "Settings of the heap"),
  GC_STATISTICS(53, 58, "Figures of a collection"),
  GC_GLOBAL_SYNC(54, 0, "Every capability had stopped"),
  USER_MARKER(58, EventType.VARIABLE, "Marker from the program"),
  /** Never written. Without it in the header, readers take statuses to be GHC 7.8.2's. */
  STATUS_NUMBERING(59, 0, "Current numbering of thread statuses"),
  MEMORY_RETURNED(90, 16, "Megablocks given back"),
  BLOCKS_SIZE(91, 12, "Bytes of blocks in use"),
  PROFILE_BEGIN(160, EventType.VARIABLE, "Heap profile begins"),
  COST_CENTRE(161, EventType.VARIABLE, "Cost centre named"),
  SAMPLE_BEGIN(162, 8, "Sample begins"),
  COST_CENTRE_BAND(163, EventType.VARIABLE, "Bytes of a cost centre"),
  NAMED_BAND(164, EventType.VARIABLE, "Bytes of a named band"),
  SAMPLE_END(165, 8, "Sample ends"),
  BIOGRAPHY_SAMPLE_BEGIN(166, 16, "Sample of an earlier moment begins"),
  MARK_BEGIN(200, 0, "Concurrent mark begins"),
  MARK_END(201, 4, "Concurrent mark ends"),
  SYNC_BEGIN(202, 0, "Synchronisation begins"),
  SYNC_END(203, 0, "Synchronisation ends"),
  SWEEP_BEGIN(204, 0, "Sweep begins"),
  SWEEP_END(205, 0, "Sweep ends"),
  FLUSH(206, 2, "Update remembered set handed over"),
  /** Readers tell the two forms of the census apart by their sizes. A header declares only one. */
  CENSUS(207, 13, "Census of segments"),
  EXACT_CENSUS(207, 14, "Census of segments");

  /** The size of an event whose payload follows its own 16-bit length. */
  static final int VARIABLE = -1;

  /** What stands in place of an event's number after the last event. */
  static final short END_OF_DATA = -1;

  final short number;
  final int payloadBytes;
  private final String description;

  EventType(int number, int payloadBytes, String description) {
    this.number = (short) number;
    this.payloadBytes = payloadBytes;
    this.description = description;
  }

  /** The types that a log declares. */
  static Set<EventType> declared(boolean exactCensus) {
    return EnumSet.complementOf(EnumSet.of(exactCensus ? CENSUS : EXACT_CENSUS));
  }

  /** Writes all that precedes the first event. */
  static void putHeader(ByteBuffer out, Set<EventType> types) {
    out.put(ascii("hdrbhetb"));
    for (EventType type : types) {
      out.put(ascii("etb\0")).putShort(type.number).putShort((short) type.payloadBytes);
      out.putInt(type.description.length()).put(ascii(type.description));
      out.putInt(0).put(ascii("ete\0"));
    }
    out.put(ascii("hetehdredatb"));
  }

  private static byte[] ascii(String text) {
    return text.getBytes(US_ASCII);
  }
}
