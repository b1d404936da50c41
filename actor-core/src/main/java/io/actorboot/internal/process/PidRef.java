package io.actorboot.internal.process;

import io.actorboot.Address;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.scheduler.Runner;
import io.actorboot.internal.support.DeliveryResult;
import org.jspecify.annotations.Nullable;

/** The ref of one particular process. It holds the process itself, so a send needs no look-up. */
public final class PidRef extends Ref {

    private final LocalProcess process;

    PidRef(LocalProcess process) {
        this.process = process;
    }

    @Override
    public NodeRuntime runtime() {
        return process.runtime;
    }

    @Override
    public DeliveryResult offer(Lane lane, Envelope envelope, boolean forced, @Nullable Runner runner) {
        return process.isEnding()
                ? DeliveryResult.CLOSED
                : MessageDelivery.enqueue(process, lane, envelope, forced, runner);
    }

    @Override
    public LocalProcess process() {
        return process;
    }

    @Override
    public Address address() {
        NodeRuntime runtime = process.runtime;
        return process.kind.isAuxiliary()
                ? new Address.Alias(runtime.name, runtime.incarnation, process.id())
                : new Address.Pid(runtime.name, runtime.incarnation, process.id());
    }
}
