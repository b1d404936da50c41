package io.actorboot.spi.inspect;

import io.actorboot.Address;
import io.actorboot.ExitStatus;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What has happened to the processes of one name or one key. It outlasts those processes and their supervisor.
 *
 * @param name the name, or the name of the keyed actor
 * @param key the key, if the processes belong to a keyed actor. The key of a singleton is empty
 * @param restarts how many of the processes were restarts
 * @param crashes how many of the processes have ended in a way that was not normal
 * @param latestCrashes the last few of those exits, newest first
 * @param lastExit the latest exit of any kind. For a key, only crashes are recorded
 */
public record ActorHistory(
        String name,
        @Nullable String key,
        int restarts,
        int crashes,
        List<Ending> latestCrashes,
        @Nullable Ending lastExit) {

    /**
     * The end of one process.
     *
     * @param time when the process was released
     * @param process the pid of the process
     * @param status how it ended. The cause may have been dropped to free memory
     */
    public record Ending(Instant time, Address process, ExitStatus status) {}
}
