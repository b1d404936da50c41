package io.actorboot.internal.log;

import io.actorboot.Address;
import io.actorboot.log.LogEntry;
import io.actorboot.log.LogLevel;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;

/** A log entry that is passed to the sinks. */
record SinkEntry(
        Instant time,
        LogLevel level,
        LogEntry.Source source,
        Optional<Address> origin,
        String text,
        Map<String, String> fields,
        Optional<Throwable> exception)
        implements LogEntry {}
