package io.actorboot.internal.process;

import io.actorboot.Address;
import io.actorboot.ExitStatus;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.naming.NameBinding;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.Failure;
import org.jspecify.annotations.Nullable;

/** The ref of a name or an alias. It looks up its process again for each message. */
public final class NamedRef extends AddressRef {

    /**
     * The last binding that was found. It saves the look-up while it lasts, and afterwards says how its process ended.
     */
    private volatile @Nullable NameBinding<LocalProcess> cached;

    public NamedRef(NodeRuntime runtime, Address address) {
        super(runtime, address);
    }

    @Override
    public DeliveryResult offer(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        for (NameBinding<LocalProcess> binding = binding(); binding != null; binding = binding()) {
            LocalProcess holder = binding.holder();
            if (holder != null) {
                if (holder.isEnding() && binding.reservedFor() == null) {
                    return DeliveryResult.CLOSED;
                }
                DeliveryResult result = MessageDelivery.enqueue(holder, lane, envelope, forced, runner);
                if (result != DeliveryResult.CLOSED) {
                    return result;
                }
            }
            DeliveryResult buffered = binding.buffer(holder, lane, envelope, forced);
            if (buffered.isAccepted()) {
                MessageDelivery.reportIfDeep(runtime, address, binding.bufferedCount());
            }
            if (buffered != DeliveryResult.CLOSED) {
                return buffered;
            }
            if (binding.holder() == null && binding.reservedFor() == null && !binding.isGone()) {
                break; // Another thread has only just begun to take the name.
            }
        }
        return DeliveryResult.CLOSED;
    }

    @Override
    public @Nullable NameBinding<LocalProcess> binding() {
        NameBinding<LocalProcess> binding = cached;
        if (binding == null || binding.isGone()) {
            binding = runtime.names.find(address);
            if (binding != null) {
                cached = binding;
            }
        }
        return binding;
    }

    @Override
    public Failure whyMissing() {
        NameBinding<LocalProcess> present = binding();
        NameBinding<LocalProcess> last = cached;
        ExitStatus exit = last == null ? null : last.lastExit();
        if (exit == null || process() != null) {
            return super.whyMissing();
        }
        return present == null
                ? Failure.ended(exit)
                : Failure.missing("it waits to be restarted after " + exit + ".", exit);
    }

    @Override
    public @Nullable LocalProcess process() {
        NameBinding<LocalProcess> binding = binding();
        return binding == null ? null : binding.holder();
    }

    @Override
    public Address namedAddress() {
        return address;
    }
}
