package io.actorboot.internal.node;

import static java.util.Objects.requireNonNull;

import io.actorboot.SpawnOptions;
import io.actorboot.internal.logging.MdcOnDemand;
import io.actorboot.internal.process.ContextPropagation;
import io.actorboot.internal.process.Naming;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.remote.SessionTable;
import io.actorboot.spi.AsyncType;
import io.actorboot.spi.MessageContext;
import io.actorboot.spi.NodeSetup;
import io.actorboot.spi.SendGate;
import io.actorboot.spi.StreamType;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Stores in the runtime what the other modules set up. */
record LocalNodeSetup(NodeRuntime runtime, MdcOnDemand mdc) implements NodeSetup {

    @Override
    public void reserveForTree(String root, List<SpawnOptions> expected) {
        Naming.reserveForTree(runtime, root, expected);
    }

    @Override
    public void fillMdcOnDemand(boolean onDemand) {
        mdc.set(onDemand);
    }

    @Override
    public void propagateMdc(Supplier<@Nullable Map<String, String>> copy) {
        runtime.propagation = new ContextPropagation(copy);
    }

    @Override
    public void propagate(MessageContext context) {
        synchronized (runtime) {
            runtime.propagation =
                    requireNonNull(runtime.propagation, "carryMdc comes first").with(context);
        }
    }

    @Override
    public void addAsyncType(AsyncType type) {
        runtime.asyncTypes.add(type);
    }

    @Override
    public void addStreamType(StreamType type) {
        SessionTable.of(runtime).streamOffers.addType(type);
    }

    @Override
    public void setGroupGate(SendGate gate) {
        runtime.groupGate = gate;
    }
}
