package io.actorboot.internal.supervision;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.UnhandledRequestException;
import io.actorboot.internal.spi.Keys;
import io.actorboot.internal.spi.RoutingActor;
import io.actorboot.internal.spi.ShardPlacer;
import io.actorboot.internal.spi.Supervision;
import io.actorboot.internal.support.Formatting;
import io.actorboot.spi.ContractCall;
import io.actorboot.spi.ProcessSpi;
import io.actorboot.spi.StartChild;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.supervision.KeyedSpec;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The parent of a keyed actor's processes. Their messages do not pass through this actor: see {@link Keys}. */
public final class KeyedActor extends SupervisorBase implements RoutingActor {

    private final KeyedSpec spec;
    private final boolean isSingleton;
    private @Nullable Keys keys;
    private @Nullable Stopper stopper;
    private ShardPlacer.@Nullable Registration placement;

    public KeyedActor(KeyedSpec spec, boolean isSingleton) {
        super(isSingleton ? "Singleton" : "Keyed", KeyedSpec.class);
        this.spec = spec;
        this.isSingleton = isSingleton;
    }

    /** Returns whether it has only one process, which gets the messages for its name and starts without any. */
    public boolean isSingleton() {
        return isSingleton;
    }

    @Override
    public void onStart(ActorContext ctx) {
        ctx.trapExits(true); // traps only the exit signals of its children
        stopper = new Stopper(ctx, "Keyed actor " + labelOf(ctx));
        keys = Supervision.of(ctx).router(Keys.class);
        ClusterSpi cluster = ClusterSpi.of(ctx.node());
        String name = ctx.addresses().name().orElse(null);
        if (name != null && (isSingleton || (spec.sharded() && cluster.isShared()))) {
            placement = ShardPlacer.of(ctx.node())
                    .place(name, (Address.Pid) ctx.self().address(), keys.shard());
            ProcessSpi.of(ctx).onRelease(placement, placement::end);
        }
        keys.open();
    }

    @Override
    public @Nullable Object onCall(ActorContext ctx, Object request) {
        if (isSingleton && request instanceof StartChild) {
            requireNonNull(keys).startIfSingleton();
            return true;
        }
        ProcessSpi.of(ctx)
                .reject(new UnhandledRequestException(Formatting.typeOf(request) + " went to the keyed actor "
                        + labelOf(ctx)
                        + (isSingleton ? ", a singleton. Use its name, with no key." : " without a key. Use forKey.")));
        return null;
    }

    @Override
    public @Nullable Object onContract(ActorContext ctx, ContractCall call) {
        return onCall(ctx, call);
    }

    @Override
    public Map<String, String> onInspect(ActorContext ctx) {

        if (isSingleton) {
            return Map.of("runsHere", String.valueOf(requireNonNull(keys).size() > 0));
        }
        Map<String, String> entries = new LinkedHashMap<>();
        entries.put("keys", String.valueOf(requireNonNull(keys).size()));
        entries.put("idleTimeout", Formatting.of(spec.idleTimeout()));
        entries.put("maxActive", spec.maxActive() == 0 ? "unlimited" : String.valueOf(spec.maxActive()));
        if (keys.waitingToStart() > 0) {
            entries.put("waitingToStart", String.valueOf(keys.waitingToStart()));
            entries.put("maxConcurrentStarts", String.valueOf(keys.startLimit()));
        }
        return entries;
    }

    @Override
    public void stopChildren(boolean killed) {
        if (keys == null || stopper == null) {
            return;
        }
        if (placement != null) {
            placement.stopping();
        }
        List<ActorRef> all = keys.close();
        if (killed) {
            stopper.kill(all);
        } else {
            stopper.stopInBatches(all, spec.stopTimeout());
        }
    }

    @Override
    public Map<String, String> settings() {
        Map<String, String> settings = new LinkedHashMap<>();
        if (!isSingleton) {
            settings.put("idleTimeout", Formatting.of(spec.idleTimeout()));
            settings.put("maxActive", spec.maxActive() == 0 ? "unlimited" : String.valueOf(spec.maxActive()));
            int starts = spec.maxConcurrentStarts();
            settings.put("maxConcurrentStarts", starts == 0 ? "automatic" : String.valueOf(starts));
        }
        settings.put("stopTimeout", Formatting.of(spec.stopTimeout()));
        return settings;
    }

    public KeyedSpec spec() {
        return spec;
    }
}
