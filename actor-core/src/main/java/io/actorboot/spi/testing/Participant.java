package io.actorboot.spi.testing;

import io.actorboot.Watchable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One end of an effect, as it was at that moment.
 *
 * @param label how it reads in a sentence
 * @param handle its ref or topic, if it has one
 * @param identities every address, topic and name that it goes by. A key or a worker goes by its owner's too.
 * @param actorClass the class of its actor, if it has one
 * @param isVacant whether it is a name or topic that nobody has or keeps
 */
public record Participant(
        String label,
        @Nullable Watchable handle,
        List<Object> identities,
        @Nullable Class<?> actorClass,
        boolean isVacant) {
    /** Whatever is not a process. */
    public static final Participant OUTSIDE = new Participant("outside", null, List.of(), null, false);

    /** Returns the party of something that has only a name. */
    public static Participant named(String name) {
        return new Participant("'" + name + "'", null, List.of(name), null, false);
    }
}
