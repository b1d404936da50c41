package io.actorboot.supervision;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorRef;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Tells a supervisor's behaviour that a child has started. During a restart it comes once that is complete. */
public final class ChildStarted {

    private final String name;
    private final ActorRef child;

    private ChildStarted(String name, ActorRef child) {
        this.name = requireNonNull(name, "name");
        this.child = requireNonNull(child, "child");
    }

    /** Makes one, as a test of a behaviour may. */
    public static ChildStarted of(String name, ActorRef child) {
        return new ChildStarted(name, child);
    }

    /** Returns the name of the child's spec. */
    public String name() {
        return name;
    }

    /** Returns the ref of its pid. */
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
