package io.actorboot.cli.internal.registryserver;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.cli.internal.input.CommandException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Polls the configuration file and the files that it refers to. After a change, it reloads them as soon as two
 * consecutive polls give the same result.
 *
 * <p>The same instance is used after a restart, so the last valid configuration survives a crash.
 */
final class ConfigWatcher implements Actor {

    private static final Logger LOG = LoggerFactory.getLogger(ConnectionHandler.LOGGER);
    private static final Duration POLL_INTERVAL = Duration.ofMillis(100);

    private final @Nullable Path file;
    private volatile RegistryConfig latest = RegistryConfig.EMPTY;

    /** The fingerprint of each file, taken just before the file was read. */
    private final List<FileFingerprint> loaded = new ArrayList<>();

    private List<FileFingerprint> lastPolled = List.of();

    /** Loads the file for the first time, and throws {@link CommandException} if loading fails. */
    ConfigWatcher(@Nullable Path file) {
        this.file = file;
        if (file != null) {
            latest = load(file);
        }
    }

    RegistryConfig latest() {
        return latest;
    }

    private RegistryConfig load(Path from) {
        loaded.clear();
        return ConfigReader.read(from, used -> loaded.add(FileFingerprint.of(used)));
    }

    @Override
    public void onStart(ActorContext ctx) {
        if (file != null) {
            ctx.sendEvery(POLL_INTERVAL, ctx.self(), file);
        }
    }

    @Override
    public void onMessage(ActorContext ctx, Object message) {
        List<FileFingerprint> before = lastPolled;
        lastPolled =
                FileFingerprint.of(loaded.stream().map(FileFingerprint::file).toList());
        if (lastPolled.equals(loaded) || !lastPolled.equals(before)) {
            return;
        }
        try {
            latest = load((Path) message);
            ctx.node().ref(ConnectionHandler.NAME).send(latest);
            LOG.info("{} has been read again", message);
        } catch (CommandException e) {
            LOG.error("The last good configuration stays: {}", e.getMessage());
        }
    }
}
