package io.actorboot.internal.process;

import io.actorboot.Address;
import io.actorboot.MessagePriority;
import org.jspecify.annotations.Nullable;

/** A ref that holds an address, and not a process. It finds no process on this node unless a subclass looks one up. */
public abstract class AddressRef extends Ref {

    public final NodeRuntime runtime;
    public final Address address;

    protected AddressRef(NodeRuntime runtime, Address address) {
        this.runtime = runtime;
        this.address = address;
    }

    @Override
    public final NodeRuntime runtime() {
        return runtime;
    }

    @Override
    public final Address address() {
        return address;
    }

    @Override
    public @Nullable LocalProcess process() {
        return null;
    }

    /** A ref that also has its own priority and call time-out. */
    public abstract static class WithSettings extends AddressRef {

        public final @Nullable MessagePriority priority;

        /** The ref's own time-out, or 0 if the node's applies. */
        public final long timeoutNanos;

        protected WithSettings(
                NodeRuntime runtime, Address address, @Nullable MessagePriority priority, long timeoutNanos) {
            super(runtime, address);
            this.priority = priority;
            this.timeoutNanos = timeoutNanos;
        }

        @Override
        public final @Nullable MessagePriority priority() {
            return priority;
        }

        @Override
        public final long ownTimeoutNanos() {
            return timeoutNanos;
        }
    }
}
