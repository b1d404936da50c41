package io.actorboot.internal.log;

import io.actorboot.log.LogEntry;
import io.actorboot.log.LogLevel;
import org.jspecify.annotations.Nullable;

/** The logger for the connections to other nodes. */
public final class NetworkLogger extends SinkLogger {

    private final @Nullable LogLevel level;

    /** If the level is null, the logging system's level applies. */
    public NetworkLogger(Sinks sinks, @Nullable LogLevel level) {
        super("io.actorboot.Network", sinks);
        this.level = level;
    }

    @Override
    protected @Nullable LogLevel threshold() {
        return level;
    }

    @Override
    protected LogEntry.Source source() {
        return LogEntry.Source.NETWORK;
    }
}
