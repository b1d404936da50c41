package io.actorboot.cli.internal.registry;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.cli.internal.input.Mistake;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Looks at the file, and at those that it names, and reads them once a change has come to rest. One instance serves
 * through restarts, so that the last good version outlives a crash.
 */
final class ConfigWatch implements Actor {

    private static final Logger LOG = LoggerFactory.getLogger(Reception.LOGGER);
    private static final Duration PAUSE = Duration.ofMillis(100);

    private final @Nullable Path file;
    private volatile Config latest = Config.EMPTY;

    /** Each as it was just before it was read. */
    private final List<Stamp> read = new ArrayList<>();

    private List<Stamp> seen = List.of();

    /** Reads it for the first time, and throws a {@link Mistake} if that fails. */
    ConfigWatch(@Nullable Path file) {
        this.file = file;
        if (file != null) {
            latest = load(file);
        }
    }

    Config latest() {
        return latest;
    }

    private Config load(Path from) {
        read.clear();
        return ConfigReader.read(from, used -> read.add(Stamp.of(used)));
    }

    @Override
    public void onStart(ActorContext ctx) {
        if (file != null) {
            ctx.sendEvery(PAUSE, ctx.self(), file);
        }
    }

    @Override
    public void onMessage(ActorContext ctx, Object message) {
        List<Stamp> before = seen;
        seen = Stamp.of(read.stream().map(Stamp::file).toList());
        if (seen.equals(read) || !seen.equals(before)) {
            return;
        }
        try {
            latest = load((Path) message);
            ctx.node().ref(Reception.NAME).send(latest);
            LOG.info("{} has been read again", message);
        } catch (Mistake e) {
            LOG.error("The last good configuration stays: {}", e.getMessage());
        }
    }
}
