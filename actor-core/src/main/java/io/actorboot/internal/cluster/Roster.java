package io.actorboot.internal.cluster;

import io.actorboot.ActorException;
import io.actorboot.Cancellable;
import io.actorboot.NameTakenException;
import io.actorboot.cluster.ClusterEvent;
import io.actorboot.internal.support.Checks;
import io.actorboot.internal.support.Formatting;
import io.actorboot.remote.Endpoint;
import io.actorboot.remote.Registrar;
import io.actorboot.spi.cluster.Store;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The registered nodes, and this node's registration. As a registrar it is safe on any thread. */
final class Roster implements Party, Registrar {

    private static final int FORMAT = 1;
    private static final Duration PATIENCE = Duration.ofSeconds(5);
    private static final Duration EXPIRY_SLACK = Duration.ofSeconds(2);

    private final Agent agent;
    private final Consumer<ClusterEvent> events;
    private final String ownKey;
    private final ConcurrentNavigableMap<String, Resident> residents = new ConcurrentSkipListMap<>();
    private final Set<String> retired = ConcurrentHashMap.newKeySet();
    private volatile @Nullable List<Endpoint> own;
    private boolean wasRegistered;
    private boolean isMissed;

    Roster(Agent agent, Consumer<ClusterEvent> events) {
        this.agent = agent;
        this.events = events;
        this.ownKey = agent.paths.nodes + agent.paths.self;
    }

    @Override
    public void changed(String key, Store.@Nullable Entry before, Store.@Nullable Entry after) {
        if (!Paths.folderOf(key).equals(agent.paths.nodes)) {
            return;
        }
        String node = Paths.lastOf(key);
        Resident now = after == null ? null : read(key, after);
        Resident was = now == null ? residents.remove(node) : residents.put(node, now);
        if (was == null && now != null) {
            if (wasRegistered && !key.equals(ownKey)) {
                agent.log.info("{} has joined the cluster of {}", node, agent.node.name());
            }
            events.accept(ClusterEvent.NodeJoined.of(node));
        } else if (was != null && now == null) {
            if (!key.equals(ownKey)) {
                agent.log.info(
                        "{} has left the cluster of {}{}",
                        node,
                        agent.node.name(),
                        was.leaving() ? "" : ", as its lease has ended");
            }
            retired.remove(node);
            events.accept(ClusterEvent.NodeLeft.of(node));
        }
    }

    private @Nullable Resident read(String key, Store.Entry entry) {
        try {
            Checks.nodeName(Paths.lastOf(key));
            return Resident.of(Form.parse(entry.value()));
        } catch (IllegalArgumentException e) {
            agent.log.error(
                    "The key {} is ignored: {}",
                    Formatting.printable(key),
                    Formatting.printable(Formatting.brief(e.toString())));
            return null;
        }
    }

    @Override
    public void review() {
        Tenancy.Held held = agent.tenancy.current();
        List<Endpoint> endpoints = own;
        if (held != null && endpoints != null) {
            Resident self = new Resident(endpoints, Duration.ofNanos(held.nanos), agent.isLeaving());
            agent.ledger.want(ownKey, self.toForm().toString());
        }
        boolean registered = agent.ledger.isRegistered();
        if (registered && isMissed) {
            agent.log.info("{} is registered again at {}", agent.node.name(), agent.store);
        }
        wasRegistered |= registered;
        isMissed = wasRegistered && !registered;
    }

    /** Has the node register, without waiting for that. */
    void enrol(List<Endpoint> endpoints) {
        own = endpoints;
        agent.execute(agent.tenancy::begin);
    }

    @Override
    public Cancellable register(String node, List<Endpoint> endpoints) {
        if (own != null || !node.equals(agent.node.name())) {
            throw new IllegalStateException("a cluster registers its own node, once, and no other");
        }
        checkFormats();
        Resident rival = residents.get(node);
        Duration patience = rival == null ? PATIENCE : rival.timeToLive().plus(EXPIRY_SLACK);
        if (rival != null) {
            agent.log.warn(
                    "{} is registered already, at {}. In case that node has crashed, "
                            + "this one waits up to {} for its lease to end",
                    node,
                    rival.endpoints(),
                    Formatting.of(patience));
        }
        enrol(endpoints);
        CompletableFuture<Boolean> registered = agent.when(agent.ledger::isRegistered);
        Cancellable timer = agent.after(patience.toNanos(), () -> registered.complete(false));
        boolean made = registered.join();
        timer.cancel();
        if (!made) {
            throw whyNotRegistered(node);
        }
        agent.log.info("{} is registered at {}, as one of {} nodes", node, agent.store, residents.size());
        return () -> false; // the registration ends with the lease
    }

    private void checkFormats() {
        agent.under(agent.paths.nodes).forEach((key, entry) -> {
            if (entry.lease() != 0
                    && entry.value().startsWith("format=")
                    && !entry.value().startsWith("format=" + FORMAT + "&")) {
                throw new ActorException("the node " + Formatting.printable(Paths.lastOf(key))
                        + " uses a later format of the cluster's keys than " + FORMAT + ". Upgrade this node.");
            }
        });
    }

    private ActorException whyNotRegistered(String node) {
        Resident rival = residents.get(node);
        return !agent.view.containsKey(ownKey)
                ? new ActorException(node + " could not register at " + agent.store + agent.tenancy.lastFailure())
                : new NameTakenException("the node name " + node + " is in use in this cluster"
                        + (rival == null ? "" : ", by a running node at " + rival.endpoints())
                        + ". Give each node a name of its own.");
    }

    /** Safe on any thread. */
    Optional<String> trouble() {
        if (own == null || agent.ledger.isRegistered()) {
            return Optional.empty();
        }
        return Optional.of(
                agent.tenancy.current() != null && agent.view.containsKey(ownKey)
                        ? "another node has registered under this one's name"
                        : "this node is not registered at " + agent.store + agent.tenancy.lastFailure());
    }

    /** The node has said that it is closing, ahead of its record. */
    void retire(String node) {
        if (residents.containsKey(node)) {
            retired.add(node);
        }
    }

    /** Safe on any thread. */
    boolean takesWork(String node) {
        Resident resident = residents.get(node);
        return resident != null && !resident.leaving() && !retired.contains(node);
    }

    @Override
    public List<Endpoint> resolve(String node) {
        Resident resident = residents.get(node);
        return resident == null ? List.of() : resident.endpoints();
    }

    @Override
    public List<String> nodes() {
        return List.copyOf(residents.keySet());
    }

    @Override
    public String toString() {
        return agent.store.toString();
    }

    /** A node's record. */
    private record Resident(List<Endpoint> endpoints, Duration timeToLive, boolean leaving) {

        static Resident of(Form form) {
            Checks.within(form.number("format"), FORMAT, FORMAT, "format");
            List<String> stacks = form.all("stack");
            List<Endpoint> endpoints = IntStream.range(0, stacks.size())
                    .mapToObj(i -> Endpoint.of(
                            stacks.get(i),
                            form.beside("stack", "host").get(i),
                            Integer.parseInt(form.beside("stack", "port").get(i)),
                            Boolean.parseBoolean(form.beside("stack", "tls").get(i))))
                    .toList();
            long seconds = Checks.within(form.number("ttl"), 0, Integer.MAX_VALUE, "lease time");
            return new Resident(endpoints, Duration.ofSeconds(seconds), Boolean.parseBoolean(form.text("leaving")));
        }

        Form toForm() {
            Form form = new Form()
                    .add("format", FORMAT)
                    .add("ttl", timeToLive.toSeconds())
                    .add("leaving", leaving);
            endpoints.forEach(endpoint -> form.add("stack", endpoint.stack())
                    .add("host", endpoint.host())
                    .add("port", endpoint.port())
                    .add("tls", endpoint.tls()));
            return form;
        }
    }
}
