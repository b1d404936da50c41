package io.actorboot.internal.supervision;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.SpawnException;
import io.actorboot.internal.spi.RoutingActor;
import io.actorboot.internal.spi.Supervision;
import io.actorboot.internal.spi.Workers;
import io.actorboot.internal.support.Formatting;
import io.actorboot.spi.ContractCall;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.supervision.Pool;
import io.actorboot.supervision.PoolSpec;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Keeps a pool at its size. The workers' messages do not pass through this actor: see {@link Workers}. */
public final class PoolActor extends SupervisorBase implements RoutingActor {

    public static final int MAX_SIZE = 100_000;

    private final PoolSpec spec;
    private @Nullable PoolWorkers workers;

    public PoolActor(PoolSpec spec) {
        super("Pool", Pool.class);
        this.spec = spec;
    }

    @Override
    public void onStart(ActorContext ctx) throws Exception {
        ctx.trapExits(true); // traps only the exit signals of its children
        workers = new PoolWorkers(ctx, spec);
        if (workers.start()) {
            startBehaviour(ctx, spec.behaviour());
        }
    }

    @Override
    public void onMessage(ActorContext ctx, Object message) throws Exception {
        switch (message) {
            case Supervision.Started started -> {}
            case Supervision.Ended(ActorRef worker) -> workers().onEnded(worker);
            case PoolWorkers.Slot due -> workers().restart(due);
            default -> behaviour.onMessage(ctx, message);
        }
    }

    @Override
    public @Nullable Object onContract(ActorContext ctx, ContractCall call) throws Exception {
        if (call.method().getDeclaringClass() != Pool.class) {
            return super.onContract(ctx, call);
        }
        try {
            return call.invokeOn(workers());
        } catch (SpawnException e) {
            ProcessSpi.of(ctx).reject(e);
            return null;
        }
    }

    @Override
    public Map<String, String> onInspect(ActorContext ctx) {
        Map<String, String> entries = workers().describe();
        behaviour.onInspect(ctx).forEach(entries::putIfAbsent);
        return entries;
    }

    @Override
    public void stopChildren(boolean killed) {
        if (workers != null) {
            workers.stop(killed);
        }
    }

    @Override
    public Map<String, String> settings() {
        Map<String, String> settings = new LinkedHashMap<>();
        settings.put("initialSize", String.valueOf(spec.size()));
        int capacity = spec.workerMailboxCapacity();
        settings.put("workerCapacity", capacity == 0 ? "unbounded" : String.valueOf(capacity));
        settings.put("stopTimeout", Formatting.of(spec.stopTimeout()));
        return settings;
    }

    public PoolSpec spec() {
        return spec;
    }

    private PoolWorkers workers() {
        return requireNonNull(workers);
    }
}
