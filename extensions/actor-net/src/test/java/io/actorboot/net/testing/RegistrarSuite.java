package io.actorboot.net.testing;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.NameTakenException;
import io.actorboot.NoSuchActorException;
import io.actorboot.SpawnOptions;
import io.actorboot.cluster.ApplicationInstance;
import io.actorboot.cluster.Cluster;
import io.actorboot.cluster.ClusterEvent;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.cluster.Coordinator;
import io.actorboot.remote.NetworkSpec;
import io.actorboot.supervision.ApplicationInfo;
import io.actorboot.supervision.ApplicationSpec;
import io.actorboot.supervision.ChildSpec;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What every coordinator does as a registrar. */
public abstract class RegistrarSuite extends ClusterNodes {

    /** Sets the item {@code limit} for a cluster and a node, where null stands for all. */
    protected abstract void setLimit(String cluster, String node, Object value);

    /** Returns the key of the item {@code limit} in a coordinator that has keys. */
    protected static String keyOfLimit(String cluster, String node) {
        String folder = cluster != null
                ? "cluster/" + cluster + "/config/" + requireNonNullElse(node, "*")
                : node != null ? "config/node/" + node : "config/global";
        return folder + "/limit";
    }

    protected static String textOf(Object value) {
        return Map.of(Long.class, "int:", Double.class, "float:", Boolean.class, "bool:")
                        .getOrDefault(value.getClass(), "")
                + value;
    }

    /** The coordinator, with short leases. */
    protected abstract Coordinator hasty();

    /** Ends the coordinator, runs the code, and starts it again. */
    protected abstract void whileItIsDown(Runnable code);

    protected static ApplicationSpec shop(String... tags) {
        return ApplicationSpec.named("shop")
                .withMember(ChildSpec.of("till", Where::new))
                .withRole("checkout", "till")
                .withTags(tags);
    }

    protected static void run(ActorNode member, ApplicationSpec application) {
        member.applications().load(application);
        member.applications().start(application.name());
    }

    private static Map<String, Long> answers(ActorRef role) {
        return Stream.generate(() -> role.call("where", String.class))
                .limit(1_000)
                .collect(Collectors.groupingBy(name -> name, Collectors.counting()));
    }

    @Test
    void nodesFindEachOtherUntilTheyLeave() {
        ActorNode a = join("a");
        ActorNode b = join("b");
        a.spawn(Where::new, SpawnOptions.named("where"));

        assertThat(b.ref("where", a.name()).call("?", String.class)).isEqualTo(a.name());
        awaitNodes(a, "a", "b");
        b.close();
        awaitNodes(a, "a");
    }

    @Test
    void eachClusterSeesOnlyItself() {
        ActorNode first = join("a");
        ActorNode second = join("a", ClusterSpec.named("default-2").withCoordinator(coordinator()));
        run(join("b"), shop());

        awaitNodes(first, "a", "b");
        eventually(() -> assertThat(first.cluster().instances("shop")).hasSize(1));
        awaitNodes(second, "a");
        assertThat(second.cluster().instances("shop")).isEmpty();
    }

    @Test
    void theNameOfARunningNodeIsRefused() {
        ActorNode first = join("a", hasty());

        assertThatThrownBy(() -> join("a"))
                .isInstanceOf(NameTakenException.class)
                .hasMessageContaining("is in use in this cluster");
        assertThat(join("b").network().registrar().orElseThrow().resolve(first.name()))
                .isEqualTo(first.network().acceptors());
    }

    @Test
    void aHiddenNodeSeesAndIsNotSeen() {
        ActorNode hidden = join(
                "hidden",
                ClusterSpec.defaults().withCoordinator(coordinator()),
                NetworkSpec.hidden("a cookie for tests"));
        ActorNode a = join("a");

        awaitNodes(hidden, "a");
        awaitNodes(a, "a");
    }

    @Test
    void theTopicTellsOfANodeAndItsApplicationFromFirstToLast() {
        List<Object> events = eventsOf(join("a"));
        ActorNode b = join("b");
        b.applications().load(shop());
        eventually(() -> assertThat(events).contains(ClusterEvent.ApplicationLoaded.of("shop", b.name())));
        b.applications().start("shop");
        b.applications().stop("shop");
        eventually(() -> assertThat(events).contains(ClusterEvent.ApplicationStopped.of("shop", b.name())));
        b.applications().unload("shop");
        b.close();

        eventually(() -> assertThat(events)
                .endsWith(
                        ClusterEvent.NodeJoined.of(b.name()),
                        ClusterEvent.ApplicationLoaded.of("shop", b.name()),
                        ClusterEvent.ApplicationStarted.of("shop", b.name()),
                        ClusterEvent.ApplicationStopping.of("shop", b.name()),
                        ClusterEvent.ApplicationStopped.of("shop", b.name()),
                        ClusterEvent.ApplicationUnloaded.of("shop", b.name()),
                        ClusterEvent.NodeLeft.of(b.name())));
    }

    @Test
    void aRolePicksByWeightAndTagAndNotANodeThatIsDrained() {
        ActorNode a = join("a");
        ActorNode b = join("b");
        run(a, shop("blue").withWeight(1));
        run(b, shop("green", "a&b=c").withWeight(9));
        Cluster view = join("c").cluster();
        eventually(() -> assertThat(view.instances("shop"))
                .extracting(
                        ApplicationInstance::node,
                        ApplicationInstance::state,
                        ApplicationInstance::mode,
                        ApplicationInstance::weight,
                        ApplicationInstance::tags)
                .containsExactly(
                        tuple(a.name(), ApplicationInfo.State.RUNNING, shop().mode(), 1, List.of("blue")),
                        tuple(b.name(), ApplicationInfo.State.RUNNING, shop().mode(), 9, List.of("green", "a&b=c"))));

        assertThat(answers(view.role("shop", "checkout")).get(a.name())).isBetween(40L, 180L);
        assertThat(answers(view.role("shop", "checkout", "blue"))).containsOnlyKeys(a.name());

        b.cluster().setWeight("shop", 0);
        eventually(() -> assertThat(view.instances("shop").getLast().weight()).isZero());
        assertThat(answers(view.role("shop", "checkout"))).containsOnlyKeys(a.name());
        assertThatThrownBy(() -> view.role("shop", "checkout", "green").call("?", String.class))
                .isInstanceOf(NoSuchActorException.class)
                .hasMessageContaining("the tag 'green' and a weight above 0");
    }

    @Test
    void theMostSpecificItemWinsAndAChangeReachesARunningNode() {
        setLimit("default", "b@localhost", "of another node");
        setLimit("other", null, "of another cluster");
        ActorNode a = join("a");
        List<Object> events = eventsOf(a);
        assertThat(a.cluster().config()).isEmpty();

        List<Object> values = List.of("plain", true, 0.5, 7L);
        for (int level = 0; level < 4; level++) {
            Object value = values.get(level);
            setLimit(level % 2 == 0 ? null : "default", level < 2 ? null : a.name(), value);
            eventually(() -> assertThat(a.cluster().config()).isEqualTo(Map.of("limit", value)));
        }

        eventually(() -> assertThat(events)
                .filteredOn(ClusterEvent.ConfigChanged.of("limit")::equals)
                .hasSize(4));
    }

    @Test
    void nodesWorkThroughAnOutageAndCatchUpAfterIt() {
        ActorNode a = join("a");
        ActorNode b = join("b");
        run(b, shop());
        eventually(() -> assertThat(a.cluster().instances("shop"))
                .extracting(ApplicationInstance::state)
                .containsExactly(ApplicationInfo.State.RUNNING));

        whileItIsDown(() -> {
            assertThat(answers(a.cluster().role("shop", "checkout"))).containsOnlyKeys(b.name());
            b.cluster().setWeight("shop", 7);
        });

        ActorNode c = join("c");
        for (ActorNode viewer : List.of(a, b, c)) {
            awaitNodes(viewer, "a", "b", "c");
            eventually(() -> assertThat(viewer.cluster().instances("shop"))
                    .extracting(ApplicationInstance::weight)
                    .containsExactly(7));
        }
    }
}
