package io.actorboot.test;

import io.actorboot.ActorRef;
import io.actorboot.Watchable;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One thing that happened on a simulated node. Immutable. Only Actor Boot implements this interface. */
public interface Effect {
    /**
     * Returns one of {@code send}, {@code call}, {@code reply}, {@code event}, {@code spawn}, {@code link}, {@code
     * unlink}, {@code monitor}, {@code demonitor}, {@code exit-signal}, {@code log}, {@code cron}, {@code crash},
     * {@code stop}, {@code dead-letter} and {@code injected-failure}. More may be added.
     */
    String kind();

    /** Returns the process that did it, if one did. */
    Optional<ActorRef> process();

    /** Returns the ref or the topic that it was done to, if there is one. */
    Optional<Watchable> target();

    /** Returns what the assertion for this kind captures: the message, the reply, the child's ref and so on. */
    @Nullable
    Object value();

    /** Returns when it happened, by the virtual clock. */
    Instant time();
}
