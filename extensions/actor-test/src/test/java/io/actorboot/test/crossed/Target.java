package io.actorboot.test.crossed;

import io.actorboot.Actor;
import io.actorboot.ActorFactory;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.SpawnOptions;
import io.actorboot.spi.ComponentFactory;
import io.actorboot.spi.cluster.ClusterSpi;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.supervision.ApplicationSpec;
import io.actorboot.supervision.Backoff;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.KeyedSpec;
import io.actorboot.supervision.PoolSpec;
import io.actorboot.supervision.SupervisorSpec;
import java.time.Duration;

/** What a ref stands for. Every target but the plain process is the child of a supervisor. */
enum Target {
    PROCESS,
    NAME,
    POOL,
    KEY,
    SINGLETON,
    ROLE;

    static final String CHILD = "target";
    static final String APPLICATION = "application";

    /** The supervisor restarts its child only when a condition has ended. */
    private static final Duration BACKOFF = Scene.BRIEFLY.multipliedBy(2);

    /** There is room for the messages of all operations. */
    private static final int CAPACITY = Operation.values().length + 2;

    /** Returns whether every node has the target's name, and the cluster decides where its process runs. */
    boolean isPlaced() {
        return this == KEY || this == SINGLETON;
    }

    /** Returns how many processes handle the target's messages. */
    int processes() {
        return this == POOL ? 2 : 1;
    }

    void deploy(ActorNode node, ActorFactory recipient) {
        SpawnOptions bounded = SpawnOptions.defaults().withMailboxCapacity(CAPACITY);
        KeyedSpec keyed = KeyedSpec.of(recipient).withOptions(bounded);
        ChildSpec child = ChildSpec.of(CHILD, recipient).withOptions(bounded);
        switch (this) {
            case PROCESS -> node.spawn(recipient, bounded.withName(CHILD));
            case NAME -> node.spawn(supervisorOf(child));
            case POOL -> supervise(node, PoolSpec.of(recipient, processes()).withWorkerMailboxCapacity(CAPACITY));
            case KEY -> supervise(node, keyed);
            case SINGLETON -> supervise(node, new Singleton(keyed));
            case ROLE -> {
                node.applications()
                        .load(ApplicationSpec.named(APPLICATION)
                                .withMember(ChildSpec.of("supervisor", supervisorOf(child)))
                                .withRole("role", CHILD));
                node.applications().start(APPLICATION);
            }
        }
    }

    private static void supervise(ActorNode node, ActorFactory child) {
        node.spawn(supervisorOf(ChildSpec.of(CHILD, child)));
    }

    private static SupervisorSpec supervisorOf(ChildSpec child) {
        return SupervisorSpec.oneForOne()
                .withChild(child)
                .withIntensity(100, Duration.ofSeconds(1))
                .withBackoff(Backoff.of(BACKOFF, BACKOFF));
    }

    /** Returns a node's ref for the target whose process is on the home node. */
    ActorRef refOn(ActorNode node, ActorNode home) {
        return switch (this) {
            case PROCESS ->
                node.ref(NodeInspector.of(home)
                        .process(home.ref(CHILD).address())
                        .orElseThrow()
                        .ref()
                        .address());
            case NAME, POOL -> node.ref(CHILD, home.name());
            case KEY -> node.ref(CHILD).forKey(MovingKeys.on(home.name()));
            case SINGLETON -> node.ref(CHILD);
            case ROLE -> node.cluster().role(APPLICATION, "role");
        };
    }

    /** A supervisor takes a singleton only as a component, which is what Spring makes of it. */
    private record Singleton(KeyedSpec spec) implements ComponentFactory {

        @Override
        public Actor create() throws Exception {
            return ClusterSpi.singleton(spec).create();
        }

        @Override
        public SpawnOptions complete(SpawnOptions options) {
            return options;
        }

        @Override
        public ChildSpec complete(ChildSpec child) {
            return child;
        }

        @Override
        public String capacitySetting() {
            return "its capacity";
        }
    }
}
