package io.actorboot.test;

import io.actorboot.ActorRef;
import io.actorboot.Watchable;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One thing that happened on a simulated node, such as a send, a spawn or a crash. The node records these effects, and
 * the assertions of the test kit check them. Immutable. Only Actor Boot implements this interface.
 */
public interface Effect {
    /**
     * Returns the kind of the effect. The kind is one of {@code send}, {@code call}, {@code reply}, {@code event},
     * {@code spawn}, {@code link}, {@code unlink}, {@code monitor}, {@code demonitor}, {@code exit-signal},
     * {@code log}, {@code cron}, {@code crash}, {@code stop}, {@code dead-letter} and {@code injected-failure}. A later
     * release may add more kinds.
     */
    String kind();

    /** Returns the process that caused the effect. The result is empty if no process caused the effect. */
    Optional<ActorRef> process();

    /**
     * Returns the ref or the topic that is the target of the effect, such as the receiver of a message. The result is
     * empty if the effect has no such target.
     */
    Optional<Watchable> target();

    /**
     * Returns the value of the effect, such as the message of a send, the reply to a call or the ref of a spawned
     * child. {@link Found#value()} returns the same value after an assertion.
     */
    @Nullable
    Object value();

    /** Returns the time on the virtual clock at which the effect happened. */
    Instant time();
}
