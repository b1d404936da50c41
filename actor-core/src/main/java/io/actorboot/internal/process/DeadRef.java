package io.actorboot.internal.process;

import io.actorboot.Address;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.Failure;
import org.jspecify.annotations.Nullable;

/** The ref of an address that no process of this node has or will have. */
public final class DeadRef extends AddressRef {

    public DeadRef(NodeRuntime runtime, Address address) {
        super(runtime, address);
    }

    @Override
    public DeliveryResult offer(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        return DeliveryResult.CLOSED;
    }

    @Override
    public Failure whyMissing() {
        RecentExits recent = runtime.recentExits;
        if (address instanceof Address.Pid pid && pid.node().equals(runtime.name)) {
            return pid.incarnation() != runtime.incarnation
                    ? Failure.earlierStart(runtime.name)
                    : Failure.ended(recent == null ? null : recent.statusOf(pid.id()));
        }
        return Failure.ended(null);
    }
}
