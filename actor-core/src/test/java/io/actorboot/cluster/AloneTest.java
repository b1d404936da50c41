package io.actorboot.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.DeadLetter;
import io.actorboot.Delivery;
import io.actorboot.Event;
import io.actorboot.NoSuchActorException;
import io.actorboot.Topic;
import io.actorboot.cron.CronJob;
import io.actorboot.cron.CronTick;
import io.actorboot.spi.inspect.NodeInspector;
import io.actorboot.supervision.ApplicationSpec;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Each feature of a cluster, on a node that is on its own. */
class AloneTest extends TestNode {

    private static ApplicationSpec shop() {
        return ApplicationSpec.named("shop")
                .withMember(ChildSpec.of("till", Puppet::new))
                .withRole("cashier", "till")
                .withTags("eu");
    }

    @Test
    void itIsTheOnlyNodeOfTheDefaultCluster() {
        assertThat(node.cluster().name()).isEqualTo("default");
        assertThat(node.cluster().nodes()).containsExactly(node.name());
        assertThat(node.cluster().config()).isEmpty();
        assertThat(node.stats().processes()).isZero();
    }

    @Test
    void itsTopicTellsOfItsApplicationsAlsoAfterItsOwnerWasKilled() {
        Topic topic = node.cluster().topic();
        ActorRef owner = NodeInspector.of(node).topics().getFirst().owner().ref();
        node.kill(owner);
        exitOf(owner);
        eventually(() -> assertThat(node.stats().topics()).isOne());
        Puppet listener = puppet();
        listener.run(ctx -> ctx.monitor(topic));

        node.applications().load(shop());
        node.applications().start("shop");
        node.applications().stop("shop");
        node.applications().unload("shop");
        assertThat(Stream.generate(listener::next).limit(5).map(event -> ((Event) event).payload()))
                .containsExactly(
                        ClusterEvent.ApplicationLoaded.of("shop", node.name()),
                        ClusterEvent.ApplicationStarted.of("shop", node.name()),
                        ClusterEvent.ApplicationStopping.of("shop", node.name()),
                        ClusterEvent.ApplicationStopped.of("shop", node.name()),
                        ClusterEvent.ApplicationUnloaded.of("shop", node.name()));
    }

    @Test
    void aRoleReachesItsOwnInstanceWhileThatRunsWithAWeight() {
        ActorRef cashier = node.cluster().role("shop", "cashier");
        node.applications().load(shop());
        assertThat(cashier.send("early")).isEqualTo(Delivery.NO_SUCH_ACTOR);

        node.applications().start("shop");
        assertThat(cashier.withTimeout(Duration.ofSeconds(9)).call("hi", String.class))
                .isEqualTo("hi");
        assertThat(node.cluster().role("shop", "cashier", "eu").sendConfirmed("hi"))
                .isCompletedWithValue(Delivery.ACCEPTED);
        assertThatThrownBy(() -> node.cluster().role("shop", "cashier", "us").call("hi", String.class))
                .isInstanceOf(NoSuchActorException.class)
                .hasMessageContaining("the tag 'us'");

        node.cluster().setWeight("shop", 0);
        assertThat(cashier.send("drained")).isEqualTo(Delivery.NO_SUCH_ACTOR);
        assertThat(deadLetters(DeadLetter.Reason.NO_SUCH_ACTOR)).containsExactly("early", "hi", "drained");
        assertThatIllegalArgumentException().isThrownBy(() -> node.cluster().setWeight("shop", -1));
        assertThatIllegalArgumentException().isThrownBy(() -> node.cluster().setWeight("shoe", 1));
    }

    @Test
    void itsProcessesElectOneOfThemselves() {
        Puppet first = puppet();
        Puppet second = puppet();
        Election one = first.ask(ctx -> ctx.joinElection("chief"));
        Election other = second.ask(ctx -> ctx.joinElection("chief"));
        assertThat(first.next()).isEqualTo(ElectionEvent.Leading.of(one, one.term()));
        assertThat(other.leader()).contains(first.ref);

        node.kill(first.ref);
        eventually(() -> assertThat(other.isLeader()).isTrue());
        assertThat(other.term()).isGreaterThan(one.term());
        assertThat(second.ask(ActorContext::fencingToken)).isZero();
    }

    @Test
    void aJobThatIsOncePerClusterRunsHere() {
        useManualTime();
        Puppet target = puppet();
        node.cron().add(CronJob.sending("job", "* * * * *", target.ref).withOncePerCluster(true));
        time.advance(Duration.ofMinutes(1));
        assertThat(target.next()).isInstanceOf(CronTick.class);
    }

    @Test
    void aSpecThatCannotWorkIsRefusedWithTheCause() {
        ClusterSpec spec = ClusterSpec.defaults();
        assertThatThrownBy(() -> ClusterSpec.named("a/b")).hasMessageContaining("not a cluster name");
        assertThatThrownBy(() -> spec.withVoters("a", "a@localhost")).hasMessageContaining("listed twice");
        assertThatThrownBy(() -> spec.withVoters("a").withCoordinator(new Coordinator() {}))
                .hasMessageContaining("not both");
        assertThatThrownBy(() -> spec.withElectionTiming(Duration.ofMillis(150), Duration.ofMillis(100)))
                .hasMessageContaining("heartbeat");
        assertThatThrownBy(() ->
                        ActorNode.builder("a").cluster(spec.withVoters("a")).start())
                .hasMessageContaining("network is DISABLED");
    }
}
