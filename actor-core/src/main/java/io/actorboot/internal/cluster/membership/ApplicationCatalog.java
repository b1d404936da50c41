package io.actorboot.internal.cluster.membership;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorRef;
import io.actorboot.cluster.ClusterEvent;
import io.actorboot.internal.cluster.reconcile.ClusterEventLoop;
import io.actorboot.internal.cluster.reconcile.KeyValueCodec;
import io.actorboot.internal.cluster.reconcile.Reconciler;
import io.actorboot.internal.cluster.reconcile.StoreKeys;
import io.actorboot.spi.cluster.Store;
import io.actorboot.supervision.ApplicationInfo;
import io.actorboot.supervision.ApplicationSpec;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Lists the applications of all nodes, and publishes the records of this node's applications in the store. */
public final class ApplicationCatalog implements Reconciler {

    private final ClusterEventLoop loop;
    private final NodeDirectory directory;
    private final Consumer<ClusterEvent> events;
    private final ConcurrentMap<String, List<ApplicationRecord>> instances = new ConcurrentHashMap<>();
    private final Map<String, LocalApplication> local = new HashMap<>();

    public ApplicationCatalog(ClusterEventLoop loop, NodeDirectory directory, Consumer<ClusterEvent> events) {
        this.loop = loop;
        this.directory = directory;
        this.events = events;
    }

    /**
     * Publishes the state of this node's applications. The state is read on the calling thread, so that a state that
     * lasts only briefly is not missed. Safe on any thread.
     */
    public synchronized void publishLocal() {
        List<ApplicationInfo> loaded = loop.node.applications().list();
        loop.execute(() -> {
            Set<String> unloaded = new HashSet<>(local.keySet());
            for (ApplicationInfo info : loaded) {
                unloaded.remove(info.spec().name());
                local.computeIfAbsent(info.spec().name(), name -> new LocalApplication(info))
                        .update(info);
            }
            unloaded.forEach(name -> loop.leasedKeys.remove(keyOf(name)));
            local.keySet().removeAll(unloaded);
        });
    }

    /** Safe on any thread. */
    public void setWeight(String application, int weight) {
        publishLocal();
        loop.execute(() -> {
            LocalApplication loaded = local.get(application);
            if (loaded != null) {
                loaded.weight = weight;
                loaded.update(loaded.info);
            }
        });
    }

    private String keyOf(String application) {
        return loop.keys.applications + StoreKeys.escape(application) + "/" + loop.keys.self;
    }

    @Override
    public void onKeyChanged(String key, Store.@Nullable Entry before, Store.@Nullable Entry after) {
        String folder = StoreKeys.folderOf(key);
        if (!key.startsWith(loop.keys.applications) || folder.equals(loop.keys.applications)) {
            return;
        }
        String name = StoreKeys.unescape(folder.substring(loop.keys.applications.length(), folder.length() - 1));
        SortedMap<String, ApplicationRecord> byNode = new TreeMap<>();
        instancesOf(name).forEach(instance -> byNode.put(instance.node(), instance));
        ApplicationRecord current = after == null
                ? null
                : KeyValueCodec.decodeOrLog(
                        loop.log,
                        key,
                        () -> ApplicationRecord.of(
                                name, StoreKeys.lastSegmentOf(key), KeyValueCodec.parse(after.value())));
        ApplicationRecord previous =
                current == null ? byNode.remove(StoreKeys.lastSegmentOf(key)) : byNode.put(current.node(), current);
        instances.compute(name, (same, old) -> byNode.isEmpty() ? null : List.copyOf(byNode.values()));
        if (previous != null || current != null) {
            ApplicationRecord.eventsBetween(previous, current).forEach(events);
        }
    }

    /** Safe on any thread. */
    public List<ApplicationRecord> instancesOf(String application) {
        return instances.getOrDefault(application, List.of());
    }

    /**
     * Chooses a running instance at random, by weight. An instance on a closing node is chosen only by that node
     * itself, and only if no other instance is available.
     */
    public Optional<ActorRef> pick(String application, String role, @Nullable String tag) {
        ApplicationRecord chosen = null;
        ApplicationRecord here = null;
        long total = 0;
        for (ApplicationRecord instance : instancesOf(application)) {
            if (instance.state() != ApplicationInfo.State.RUNNING
                    || instance.weight() == 0
                    || !instance.roles().containsKey(role)
                    || (tag != null && !instance.tags().contains(tag))) {
                continue;
            }
            if (directory.acceptsWork(instance.node())) {
                total += instance.weight();
                chosen = loop.time.random().nextLong(total) < instance.weight() ? instance : chosen;
            } else if (instance.node().equals(loop.node.name())) {
                here = instance;
            }
        }
        return Optional.ofNullable(chosen == null ? here : chosen)
                .map(instance -> loop.node.ref(requireNonNull(instance.roles().get(role)), instance.node()));
    }

    /** An application that is loaded on this node. */
    private final class LocalApplication {

        ApplicationInfo info;
        int weight;
        private long starts;
        private ApplicationInfo.State state = ApplicationInfo.State.LOADED;

        LocalApplication(ApplicationInfo info) {
            this.info = info;
            this.weight = info.spec().weight();
        }

        void update(ApplicationInfo current) {
            if (current.state() == ApplicationInfo.State.RUNNING && state != current.state()) {
                starts++;
            }
            // An application that fails to start also passes through STOPPING, but it has never run.
            if (state != ApplicationInfo.State.LOADED || current.state() != ApplicationInfo.State.STOPPING) {
                state = current.state();
            }
            info = current;
            ApplicationSpec spec = current.spec();
            ApplicationRecord record = new ApplicationRecord(
                    spec.name(),
                    loop.node.name(),
                    state,
                    current.mode(),
                    spec.version(),
                    weight,
                    spec.tags(),
                    spec.roles(),
                    starts);
            loop.leasedKeys.put(keyOf(spec.name()), record.encode().toString());
        }
    }
}
