package io.actorboot.spi;

import io.actorboot.ActorFactory;
import io.actorboot.ExitStatus;
import io.actorboot.internal.supervision.SupervisorActor;
import io.actorboot.supervision.ChildSpec;
import java.time.Duration;
import java.util.List;

/**
 * The supervisor at the top of an application's tree. It never gives up, and never stops one child because of another.
 * A child that crashes on a call is restarted at once, however often that happens. After other failures a child is also
 * restarted at once, until its third consecutive failure. From then on, its restarts back off from 100 ms to 10 s.
 */
public final class RootSupervisor {

    private RootSupervisor() {}

    /** Returns the factory of a root with these children, which it starts in order and stops in reverse. */
    public static ActorFactory of(List<ChildSpec> children, Listener listener) {
        return () -> SupervisorActor.root(children, listener);
    }

    /** Is told about children that keep failing. It is called from the root's callbacks. */
    public interface Listener {

        /** A child has failed again, and is restarted after the delay. */
        void backingOff(String child, ExitStatus status, int failures, Duration delay);

        /** A child has started, or will not be restarted any more. */
        void backoffEnded(String child);
    }
}
