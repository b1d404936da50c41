package io.actorboot.internal.process;

import io.actorboot.Address;
import io.actorboot.Delivery;
import io.actorboot.MessagePriority;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.scheduler.Runner;
import org.jspecify.annotations.Nullable;

/** A ref whose mail need not stay on this node, and which makes its own dead letters. */
abstract sealed class OutboundRef extends Ref permits RemoteRef, RoleRef {

    final NodeRuntime runtime;
    final Address address;
    final @Nullable MessagePriority priority;
    final long timeoutNanos;

    OutboundRef(NodeRuntime runtime, Address address, @Nullable MessagePriority priority, long timeoutNanos) {
        this.runtime = runtime;
        this.address = address;
        this.priority = priority;
        this.timeoutNanos = timeoutNanos;
    }

    /** Like {@link MessageDelivery#deliver}. */
    abstract Delivery post(Lane lane, Envelope envelope, @Nullable LocalProcess origin, @Nullable Runner runner);

    @Override
    @Nullable
    MessagePriority priority() {
        return priority;
    }

    @Override
    long timeoutNanos() {
        return timeoutNanos;
    }

    @Override
    NodeRuntime runtime() {
        return runtime;
    }

    @Override
    public Address address() {
        return address;
    }

    @Override
    final @Nullable LocalProcess process() {
        return null;
    }
}
