package io.actorboot.internal.process;

import io.actorboot.Address;
import io.actorboot.MessagePriority;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.naming.NameBinding;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.DeliveryResult;
import org.jspecify.annotations.Nullable;

/** Another ref with its own priority or time-out. */
final class RefView extends AddressRef.WithSettings {

    private final Ref plain;

    RefView(Ref plain, @Nullable MessagePriority priority, long timeoutNanos) {
        super(plain.runtime(), plain.address(), priority, timeoutNanos);
        this.plain = plain;
    }

    @Override
    public Ref withoutSettings() {
        return plain;
    }

    @Override
    public DeliveryResult offer(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        return plain.offer(lane, envelope, forced, runner);
    }

    @Override
    public @Nullable LocalProcess process() {
        return plain.process();
    }

    @Override
    @Nullable
    Router router() {
        return plain.router();
    }

    @Override
    public @Nullable NameBinding<LocalProcess> binding() {
        return plain.binding();
    }

    @Override
    public @Nullable Address namedAddress() {
        return plain.namedAddress();
    }
}
