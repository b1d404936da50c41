package io.actorboot.internal.process;

import io.actorboot.Address;
import io.actorboot.MessagePriority;
import org.jspecify.annotations.Nullable;

/** A ref that has no process of its own on this node, and that carries its own priority and time-out. */
public abstract class OutboundRef extends Ref {

    public final NodeRuntime runtime;
    public final Address address;
    public final @Nullable MessagePriority priority;
    public final long timeoutNanos;

    public OutboundRef(NodeRuntime runtime, Address address, @Nullable MessagePriority priority, long timeoutNanos) {
        this.runtime = runtime;
        this.address = address;
        this.priority = priority;
        this.timeoutNanos = timeoutNanos;
    }

    @Override
    public final boolean mayLeaveNode() {
        return true;
    }

    @Override
    @Nullable
    MessagePriority priority() {
        return priority;
    }

    @Override
    public long timeoutNanos() {
        return timeoutNanos;
    }

    @Override
    public NodeRuntime runtime() {
        return runtime;
    }

    @Override
    public Address address() {
        return address;
    }

    @Override
    public final @Nullable LocalProcess process() {
        return null;
    }
}
