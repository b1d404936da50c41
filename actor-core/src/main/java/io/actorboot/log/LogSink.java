package io.actorboot.log;

/** Gets log entries, in addition to the application's logging system. Add a sink with {@link Logs#addSink}. */
@FunctionalInterface
public interface LogSink {

    /**
     * Handles one log entry. This method runs on the thread that logs, so it must be quick and thread-safe. If this
     * method throws, the failure is logged. Entries that are logged from within this method reach no sink.
     */
    void write(LogEntry entry);
}
