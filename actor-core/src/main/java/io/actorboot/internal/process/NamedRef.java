package io.actorboot.internal.process;

import io.actorboot.Address;
import io.actorboot.Delivery;
import io.actorboot.ExitStatus;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.mailbox.Offer;
import io.actorboot.internal.naming.NameBinding;
import io.actorboot.internal.scheduler.Runner;
import org.jspecify.annotations.Nullable;

/** The ref of a name or an alias, which finds its process anew for each message. */
final class NamedRef extends Ref {

    private final NodeRuntime runtime;
    private final Address address;

    /** Saves the look-up for as long as the binding lasts, and then says how its process has ended. */
    private volatile @Nullable NameBinding<LocalProcess> cached;

    NamedRef(NodeRuntime runtime, Address address) {
        this.runtime = runtime;
        this.address = address;
    }

    @Override
    Delivery offer(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        for (NameBinding<LocalProcess> binding = binding(); binding != null; binding = binding()) {
            LocalProcess holder = binding.holder();
            if (holder != null) {
                if (holder.isEnding() && binding.reservedFor() == null) {
                    return Delivery.NO_SUCH_ACTOR;
                }
                Delivery delivery = MessageDelivery.enqueue(holder, lane, envelope, forced, runner);
                if (delivery != Delivery.NO_SUCH_ACTOR) {
                    return delivery;
                }
            }
            Offer kept = binding.keep(holder, lane, envelope, forced);
            if (kept == Offer.QUEUED && binding.keptCount() == MessageDelivery.DEEP + 1) {
                runtime.log.warn(
                        "The mail that waits for {} to start has passed {} messages", address, MessageDelivery.DEEP);
            }
            if (kept != Offer.CLOSED) {
                return kept == Offer.QUEUED ? Delivery.ACCEPTED : Delivery.MAILBOX_FULL;
            }
            if (binding.holder() == null && binding.reservedFor() == null && !binding.isGone()) {
                break; // somebody is only just taking the name
            }
        }
        return Delivery.NO_SUCH_ACTOR;
    }

    @Override
    @Nullable
    NameBinding<LocalProcess> binding() {
        NameBinding<LocalProcess> binding = cached;
        if (binding == null || binding.isGone()) {
            binding = runtime.directory.find(address);
            if (binding != null) {
                cached = binding;
            }
        }
        return binding;
    }

    @Override
    Failure whyMissing() {
        NameBinding<LocalProcess> present = binding();
        NameBinding<LocalProcess> last = cached;
        ExitStatus exit = last == null ? null : last.lastExit();
        if (exit == null || process() != null) {
            return super.whyMissing();
        }
        return present == null ? Failure.ended(exit) : Failure.restarting(exit);
    }

    @Override
    @Nullable
    LocalProcess process() {
        NameBinding<LocalProcess> binding = binding();
        return binding == null ? null : binding.holder();
    }

    @Override
    NodeRuntime runtime() {
        return runtime;
    }

    @Override
    Address via() {
        return address;
    }

    @Override
    public Address address() {
        return address;
    }
}
