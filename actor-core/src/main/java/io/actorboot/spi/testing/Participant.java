package io.actorboot.spi.testing;

import io.actorboot.Watchable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The source or the target of an effect, as it was at that moment.
 *
 * @param label what a sentence calls the participant
 * @param handle its ref or topic, if it has one
 * @param identities every address, topic and name that identifies it. A key or a worker also has the identities of its
 *     owner.
 * @param actorClass the class of its actor, if it has one
 * @param isVacant whether it is a name or topic that nobody holds or has reserved
 */
public record Participant(
        String label,
        @Nullable Watchable handle,
        List<Object> identities,
        @Nullable Class<?> actorClass,
        boolean isVacant) {
    /** Stands for any code that is not a process. */
    public static final Participant OUTSIDE = new Participant("outside", null, List.of(), null, false);

    /** Returns the participant for something that has only a name. */
    public static Participant named(String name) {
        return new Participant("'" + name + "'", null, List.of(name), null, false);
    }
}
