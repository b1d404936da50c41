package io.actorboot.spi;

import io.actorboot.ActorFactory;
import io.actorboot.ExitStatus;
import io.actorboot.internal.supervision.SupervisorActor;
import io.actorboot.supervision.ChildSpec;
import java.time.Duration;
import java.util.List;

/**
 * The top of an application's tree. It never gives up, and never stops one child for another. A crash on a call
 * restarts the child at once, however often. Other failures do too, until the third in a row with no success between;
 * from there on they back off from 100 ms to 10 s.
 */
public final class RootSupervisor {

    private RootSupervisor() {}

    /** Returns the factory of a root with these children, which it starts in order and stops in reverse. */
    public static ActorFactory of(List<ChildSpec> children, Listener listener) {
        return () -> SupervisorActor.root(children, listener);
    }

    /** Learns of children in trouble. It is called from the root's callbacks. */
    public interface Listener {

        /** A child has failed again, and is restarted after the delay. */
        void backingOff(String child, ExitStatus status, int failures, Duration delay);

        /** A child has started, or will not be restarted any more. */
        void backoffEnded(String child);
    }
}
