package io.actorboot.supervision;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorRef;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Tells a supervisor's {@linkplain SupervisorSpec#withBehaviour behaviour} that a child has started. During a restart,
 * the behaviour gets this message only when the restart is complete.
 */
public final class ChildStarted {

    private final String name;
    private final ActorRef child;

    private ChildStarted(String name, ActorRef child) {
        this.name = requireNonNull(name, "name");
        this.child = requireNonNull(child, "child");
    }

    /** Creates the message, for example to test a supervisor's behaviour. */
    public static ChildStarted of(String name, ActorRef child) {
        return new ChildStarted(name, child);
    }

    /** Returns the name in the child's {@link ChildSpec}. */
    public String name() {
        return name;
    }

    /** Returns a ref for the pid of the process that has started. */
    public ActorRef child() {
        return child;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ChildStarted that && name.equals(that.name) && child.equals(that.child);
    }

    @Override
    public int hashCode() {
        return Objects.hash(name, child);
    }

    @Override
    public String toString() {
        return "ChildStarted[" + name + ", " + child + "]";
    }
}
