package io.actorboot.log;

/** Takes log entries besides the application's logging system. */
@FunctionalInterface
public interface LogSink {

    /**
     * Runs on the thread that logs, so it must be quick and safe on any thread. What it throws is reported, and lines
     * that it causes itself reach no sink.
     */
    void write(LogEntry entry);
}
