package io.actorboot.supervision;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Tells a supervisor's {@linkplain SupervisorSpec#withBehaviour behaviour} that a child has ended. During a restart,
 * the behaviour gets this message only when the restart is complete.
 */
public final class ChildStopped {

    private final String name;
    private final ActorRef child;
    private final ExitStatus status;

    private ChildStopped(String name, ActorRef child, ExitStatus status) {
        this.name = requireNonNull(name, "name");
        this.child = requireNonNull(child, "child");
        this.status = requireNonNull(status, "status");
    }

    /** Creates the message, for example to test a supervisor's behaviour. */
    public static ChildStopped of(String name, ActorRef child, ExitStatus status) {
        return new ChildStopped(name, child, status);
    }

    /** Returns the name in the child's {@link ChildSpec}. */
    public String name() {
        return name;
    }

    /** Returns a ref for the pid of the process that has ended. */
    public ActorRef child() {
        return child;
    }

    /** Returns how the child ended. */
    public ExitStatus status() {
        return status;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ChildStopped that
                && name.equals(that.name)
                && child.equals(that.child)
                && status.equals(that.status);
    }

    @Override
    public int hashCode() {
        return Objects.hash(name, child, status);
    }

    @Override
    public String toString() {
        return "ChildStopped[" + name + ", " + child + ", " + status + "]";
    }
}
