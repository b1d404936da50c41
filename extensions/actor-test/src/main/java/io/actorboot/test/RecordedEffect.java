package io.actorboot.test;

import io.actorboot.ActorRef;
import io.actorboot.Watchable;
import io.actorboot.spi.testing.Participant;
import java.time.Instant;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One entry of the {@link EffectLog}.
 *
 * @param type the kind of effect
 * @param from the source of the effect
 * @param to the target of the effect
 * @param value the value that an assertion captures
 * @param time the virtual time of the effect
 * @param byTest whether the test itself caused the effect, in which case no assertion counts it
 * @param note an unusual outcome, such as an injected failure, or empty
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
