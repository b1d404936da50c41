package io.actorboot.internal.process;

import io.actorboot.Address;
import io.actorboot.Delivery;
import io.actorboot.MessagePriority;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.naming.NameBinding;
import io.actorboot.internal.scheduler.Runner;
import org.jspecify.annotations.Nullable;

/** Another ref with its own priority or time-out. */
final class RefView extends Ref {

    private final Ref plain;
    private final @Nullable MessagePriority priority;
    private final long timeoutNanos;

    RefView(Ref plain, @Nullable MessagePriority priority, long timeoutNanos) {
        this.plain = plain;
        this.priority = priority;
        this.timeoutNanos = timeoutNanos;
    }

    @Override
    Ref plain() {
        return plain;
    }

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
        return plain.runtime();
    }

    @Override
    Delivery offer(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        return plain.offer(lane, envelope, forced, runner);
    }

    @Override
    @Nullable
    LocalProcess process() {
        return plain.process();
    }

    @Override
    @Nullable
    NameBinding<LocalProcess> binding() {
        return plain.binding();
    }

    @Override
    @Nullable
    Address via() {
        return plain.via();
    }

    @Override
    public Address address() {
        return plain.address();
    }
}
