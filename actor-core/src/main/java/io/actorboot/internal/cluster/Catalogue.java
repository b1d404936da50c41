package io.actorboot.internal.cluster;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorRef;
import io.actorboot.cluster.ClusterEvent;
import io.actorboot.internal.support.Formatting;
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

/** The applications of all nodes, and the records of this node's. */
final class Catalogue implements Party {

    private final Agent agent;
    private final Roster roster;
    private final Consumer<ClusterEvent> events;
    private final ConcurrentMap<String, List<Instance>> instances = new ConcurrentHashMap<>();
    private final Map<String, Own> own = new HashMap<>();

    Catalogue(Agent agent, Roster roster, Consumer<ClusterEvent> events) {
        this.agent = agent;
        this.roster = roster;
        this.events = events;
    }

    /** Looks at this node's applications now, so that even a short state is seen. Safe on any thread. */
    synchronized void noteOwn() {
        List<ApplicationInfo> loaded = agent.node.applications().list();
        agent.execute(() -> {
            Set<String> unloaded = new HashSet<>(own.keySet());
            for (ApplicationInfo info : loaded) {
                unloaded.remove(info.spec().name());
                own.computeIfAbsent(info.spec().name(), name -> new Own(info)).update(info);
            }
            unloaded.forEach(name -> agent.ledger.drop(keyOf(name)));
            own.keySet().removeAll(unloaded);
        });
    }

    /** Safe on any thread. */
    void setWeight(String application, int weight) {
        noteOwn();
        agent.execute(() -> {
            Own loaded = own.get(application);
            if (loaded != null) {
                loaded.weight = weight;
                loaded.update(loaded.info);
            }
        });
    }

    private String keyOf(String application) {
        return agent.paths.applications + Paths.escape(application) + "/" + agent.paths.self;
    }

    @Override
    public void changed(String key, Store.@Nullable Entry before, Store.@Nullable Entry after) {
        String folder = Paths.folderOf(key);
        if (!key.startsWith(agent.paths.applications) || folder.equals(agent.paths.applications)) {
            return;
        }
        String name = Paths.unescape(folder.substring(agent.paths.applications.length(), folder.length() - 1));
        SortedMap<String, Instance> byNode = new TreeMap<>();
        of(name).forEach(instance -> byNode.put(instance.node(), instance));
        Instance now = after == null ? null : read(key, name, after);
        Instance was = now == null ? byNode.remove(Paths.lastOf(key)) : byNode.put(now.node(), now);
        instances.compute(name, (same, old) -> byNode.isEmpty() ? null : List.copyOf(byNode.values()));
        if (was != null || now != null) {
            Instance.between(was, now).forEach(events);
        }
    }

    private @Nullable Instance read(String key, String name, Store.Entry entry) {
        try {
            return Instance.of(name, Paths.lastOf(key), Form.parse(entry.value()));
        } catch (IllegalArgumentException e) {
            agent.log.error(
                    "The key {} is ignored: {}",
                    Formatting.printable(key),
                    Formatting.printable(Formatting.brief(e.toString())));
            return null;
        }
    }

    @Override
    public void review() {}

    /** Safe on any thread. */
    List<Instance> of(String application) {
        return instances.getOrDefault(application, List.of());
    }

    /** Draws a running instance by weight. A closing node is drawn only by itself, and only if there is no other. */
    Optional<ActorRef> pick(String application, String role, @Nullable String tag) {
        Instance chosen = null;
        Instance here = null;
        long total = 0;
        for (Instance instance : of(application)) {
            if (instance.state() != ApplicationInfo.State.RUNNING
                    || instance.weight() == 0
                    || !instance.roles().containsKey(role)
                    || (tag != null && !instance.tags().contains(tag))) {
                continue;
            }
            if (roster.takesWork(instance.node())) {
                total += instance.weight();
                chosen = agent.time.random().nextLong(total) < instance.weight() ? instance : chosen;
            } else if (instance.node().equals(agent.node.name())) {
                here = instance;
            }
        }
        return Optional.ofNullable(chosen == null ? here : chosen)
                .map(instance -> agent.node.ref(requireNonNull(instance.roles().get(role)), instance.node()));
    }

    /** One of this node's. */
    private final class Own {

        ApplicationInfo info;
        int weight;
        private long starts;
        private ApplicationInfo.State state = ApplicationInfo.State.LOADED;

        Own(ApplicationInfo info) {
            this.info = info;
            this.weight = info.spec().weight();
        }

        void update(ApplicationInfo now) {
            if (now.state() == ApplicationInfo.State.RUNNING && state != now.state()) {
                starts++;
            }
            // One that fails to start is stopping too, but has never run.
            if (state != ApplicationInfo.State.LOADED || now.state() != ApplicationInfo.State.STOPPING) {
                state = now.state();
            }
            info = now;
            ApplicationSpec spec = now.spec();
            Instance record = new Instance(
                    spec.name(),
                    agent.node.name(),
                    state,
                    now.mode(),
                    spec.version(),
                    weight,
                    spec.tags(),
                    spec.roles(),
                    starts);
            agent.ledger.want(keyOf(spec.name()), record.toForm().toString());
        }
    }
}
