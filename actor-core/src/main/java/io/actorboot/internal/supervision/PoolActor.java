package io.actorboot.internal.supervision;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.SpawnException;
import io.actorboot.internal.spi.PoolingActor;
import io.actorboot.internal.spi.Supervision;
import io.actorboot.internal.spi.Workers;
import io.actorboot.spi.ContractCall;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.supervision.Pool;
import io.actorboot.supervision.PoolSpec;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Keeps a pool at its size. The work does not pass through here: see {@link Workers}. */
public final class PoolActor extends Host implements PoolingActor {

    public static final int MAX_SIZE = 100_000;

    private final PoolSpec spec;
    private @Nullable Crew crew;

    public PoolActor(PoolSpec spec) {
        this.spec = spec;
    }

    @Override
    public void onStart(ActorContext ctx) throws Exception {
        ctx.trapExits(true); // which, as for a supervisor, covers its children's signals only
        crew = new Crew(ctx, spec);
        if (crew.start()) {
            startBehaviour(ctx, spec.behaviour());
        }
    }

    @Override
    public void onMessage(ActorContext ctx, Object message) throws Exception {
        switch (message) {
            case Supervision.Started started -> {}
            case Supervision.Ended(ActorRef worker) -> crew().ended(worker);
            case Crew.Place due -> crew().fill(due);
            default -> behaviour.onMessage(ctx, message);
        }
    }

    @Override
    public @Nullable Object onContract(ActorContext ctx, ContractCall call) throws Exception {
        if (call.method().getDeclaringClass() != Pool.class) {
            return super.onContract(ctx, call);
        }
        try {
            return call.invokeOn(crew());
        } catch (SpawnException e) {
            ProcessSpi.of(ctx).reject(e);
            return null;
        }
    }

    @Override
    public Map<String, String> onInspect(ActorContext ctx) {
        Map<String, String> entries = crew().describe();
        behaviour.onInspect(ctx).forEach(entries::putIfAbsent);
        return entries;
    }

    @Override
    public void stopChildren(boolean killed) {
        if (crew != null) {
            crew.stop(killed);
        }
    }

    @Override
    public PoolSpec spec() {
        return spec;
    }

    @Override
    public String component() {
        return "Pool";
    }

    @Override
    public Class<?> actorClass() {
        return Pool.class;
    }

    private Crew crew() {
        return requireNonNull(crew);
    }
}
