package io.actorboot.test;

import io.actorboot.ActorRef;
import io.actorboot.Watchable;
import io.actorboot.spi.testing.Participant;
import java.time.Instant;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * An effect as it is recorded.
 *
 * @param type its kind
 * @param from who did it
 * @param to what it was done to
 * @param value what an assertion captures
 * @param time when it happened
 * @param byTest whether it is the test's own doing, which no assertion counts
 * @param note what became of it, if that was not the usual
 */
record RecordedEffect(
        EffectKind type,
        Participant from,
        @Nullable Participant to,
        @Nullable Object value,
        Instant time,
        boolean byTest,
        String note)
        implements Effect {

    RecordedEffect withNote(String newNote) {
        return new RecordedEffect(type, from, to, value, time, byTest, newNote);
    }

    @Override
    public String kind() {
        return type.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    @Override
    public Optional<ActorRef> process() {
        return from.handle() instanceof ActorRef ref ? Optional.of(ref) : Optional.empty();
    }

    @Override
    public Optional<Watchable> target() {
        return Optional.ofNullable(to == null ? null : to.handle());
    }

    @Override
    public String toString() {
        String shown = type == EffectKind.CRON ? String.valueOf(value) : ValueFormatter.format(value);
        return from.label() + " " + type.phrase(shown, to == null ? "" : to.label())
                + (note.isEmpty() ? "" : " (" + note + ")");
    }
}
