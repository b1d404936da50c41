package io.actorboot.internal.node;

import io.actorboot.ActorContext;
import io.actorboot.ActorFactory;
import io.actorboot.Address;
import io.actorboot.SpawnOptions;
import io.actorboot.Topic;
import io.actorboot.internal.context.ProcessContext;
import io.actorboot.internal.group.StartNotices;
import io.actorboot.internal.inspect.FeatureDetails;
import io.actorboot.internal.inspect.Inspection;
import io.actorboot.internal.inspect.ProcessView;
import io.actorboot.internal.keyed.KeyRouter;
import io.actorboot.internal.meta.KnownClients;
import io.actorboot.internal.meta.MetaProcesses;
import io.actorboot.internal.pool.PoolRouter;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.process.Ref;
import io.actorboot.internal.process.Router;
import io.actorboot.internal.process.RuntimeExtensions;
import io.actorboot.internal.remote.RemoteRef;
import io.actorboot.internal.sharding.ShardTable;
import io.actorboot.internal.spi.RoutingActor;
import io.actorboot.internal.supervision.KeyedActor;
import io.actorboot.internal.supervision.PoolActor;
import io.actorboot.internal.topic.Topics;
import io.actorboot.spi.Attach;
import io.actorboot.spi.ClientRequest;
import io.actorboot.spi.ComponentFactory;
import io.actorboot.spi.CountedRequest;
import io.actorboot.spi.inspect.ProcessInfo;
import io.actorboot.supervision.KeyedSpec;
import io.actorboot.supervision.PoolSpec;
import io.actorboot.supervision.SupervisorSpec;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Wires the features into the kernel, which knows none of them by name. */
enum Features implements RuntimeExtensions, FeatureDetails {
    INSTANCE;

    @Override
    public ActorContext newContext(LocalProcess process) {
        return new ProcessContext(process);
    }

    @Override
    public Router newRouter(LocalProcess owner, RoutingActor actor) {
        return actor instanceof KeyedActor keyed
                ? new KeyRouter(owner, keyed.spec(), keyed.isSingleton(), ShardTable::new)
                : new PoolRouter(owner, ((PoolActor) actor).spec());
    }

    @Override
    public Ref refOnOtherNode(NodeRuntime runtime, Address address) {
        return new RemoteRef(runtime, address);
    }

    @Override
    public @Nullable Object handleCall(LocalProcess process, Object request) throws Exception {
        if (request instanceof Attach attach) {
            return MetaProcesses.attach(process, attach);
        }
        if (!(request instanceof CountedRequest counted)) {
            return process.actor().onCall(process.context, request);
        }
        counted.handlerStarted();
        try {
            return request instanceof ClientRequest fromClient
                    ? KnownClients.handle(process, fromClient)
                    : process.actor().onCall(process.context, request);
        } finally {
            counted.handlerEnded();
        }
    }

    @Override
    public void started(LocalProcess process) {
        StartNotices.publish(process);
    }

    @Override
    public ProcessInfo describe(LocalProcess process) {
        return new ProcessView(process);
    }

    @Override
    public Map<String, String> inspect(Ref target, List<String> keys) {
        return Inspection.inspect(target, keys);
    }

    @Override
    public boolean isBuiltIn(ActorFactory factory) {
        return factory instanceof ComponentFactory
                || factory instanceof SupervisorSpec
                || factory instanceof PoolSpec
                || factory instanceof KeyedSpec;
    }

    @Override
    public int capacityWhileDown(ActorFactory factory, SpawnOptions options) {
        return switch (factory) {
            case ComponentFactory component -> component.capacityWhileDown(options);
            case PoolSpec pool -> ComponentFactory.poolCapacity(pool.size(), pool.workerMailboxCapacity());
            default -> options.mailboxCapacity();
        };
    }

    @Override
    public List<Address> metaProcessesOf(LocalProcess process) {
        return MetaProcesses.of(process).stream()
                .map(meta -> meta.self.address())
                .toList();
    }

    @Override
    public List<String> topicsOwnedBy(LocalProcess process) {
        return Topics.of(process.runtime).ownedBy(process);
    }

    @Override
    public List<? extends Topic> topicsFollowedBy(LocalProcess process) {
        return Topics.of(process.runtime).followedBy(process);
    }
}
