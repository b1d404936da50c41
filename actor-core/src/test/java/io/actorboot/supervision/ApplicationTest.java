package io.actorboot.supervision;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.entry;

import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.NameTakenException;
import io.actorboot.NoSuchActorException;
import io.actorboot.SpawnException;
import io.actorboot.SpawnOptions;
import io.actorboot.UnhandledRequestException;
import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ApplicationTest extends SupervisorTestBase {

    private ApplicationSpec application(String name, String... members) {
        ApplicationSpec spec = ApplicationSpec.named(name);
        for (String member : members) {
            spec = spec.withMember(child(member));
        }
        return spec;
    }

    private Applications load(ApplicationSpec... specs) {
        Arrays.stream(specs).forEach(node.applications()::load);
        return node.applications();
    }

    private ApplicationInfo shop() {
        return node.applications().info("shop").orElseThrow();
    }

    private void awaitStopped() {
        eventually(() -> assertThat(shop().state()).isEqualTo(ApplicationInfo.State.LOADED));
    }

    private ApplicationSpec.Callbacks journalling() {
        return new ApplicationSpec.Callbacks() {
            @Override
            public void onLoad(ActorNode on) {
                journal.add("loaded");
            }

            @Override
            public void onStart(ActorNode on, ApplicationMode mode) {
                journal.add("started " + on.ref("a").call(mode, ApplicationMode.class));
            }

            @Override
            public void onStop(ActorNode on, ExitStatus status) {
                journal.add("stopped " + status);
            }
        };
    }

    @Test
    void anApplicationIsLoadedStartedStoppedAndUnloaded() {
        ApplicationSpec spec = application("shop", "a", "b")
                .withVersion("1.2")
                .withTags("blue")
                .withWeight(5)
                .withRole("front", "a")
                .withCallbacks(journalling());
        Applications applications = load(spec);
        assertThat(shop().state()).isEqualTo(ApplicationInfo.State.LOADED);

        applications.start("shop");
        applications.start("shop");
        assertThat(shop().state()).isEqualTo(ApplicationInfo.State.RUNNING);
        assertThat(shop().members()).containsExactly(entry("a", pidOf("a")), entry("b", pidOf("b")));
        assertThat(shop().startedAt()).contains(time.now());
        assertThat(List.of(
                        shop().spec().version(),
                        shop().spec().tags(),
                        shop().spec().weight(),
                        shop().spec().roles()))
                .containsExactly("1.2", List.of("blue"), 5, Map.of("front", "a"));
        assertThatThrownBy(() -> applications.unload("shop")).hasMessageContaining("Stop it first");
        applications.stop("shop");
        applications.stop("shop");

        assertThat(journal).containsExactly("loaded", "+a", "+b", "started TEMPORARY", "-b", "-a", "stopped SHUTDOWN");
        assertThat(shop().lastExit()).contains(ExitStatus.SHUTDOWN);
        assertThat(node.stats().processes()).isZero();
        applications.unload("shop");
        assertThat(applications.list()).isEmpty();
    }

    @Test
    void mistakesAreRefusedByName() {
        Applications applications = load(application("shop", "a"));

        assertThatThrownBy(() -> load(application("shop", "b"))).isInstanceOf(NameTakenException.class);
        assertThatThrownBy(() -> applications.start("shoe")).hasMessageContainingAll("'shoe'", "[shop]");
        assertThatThrownBy(() -> load(application("empty"))).hasMessageContaining("'empty' has no members");
        assertThatThrownBy(() -> application("shop", "a", "a")).hasMessageContaining("'a'");
        assertThatThrownBy(() -> application("shop").withMember(child("a").withRestart(Restart.PERMANENT)))
                .hasMessageContaining("supervisor");
    }

    @Test
    void applicationsAndProcessesHaveSeparateNamespaces() {
        load(application("shop", "shop")).start("shop");

        assertThat(shop().members()).containsOnlyKeys("shop");
    }

    @Test
    void dependenciesStartFirstAndOnce() {
        Applications applications = load(
                application("shop", "s").withDependsOn("mail", "billing"),
                application("billing", "b").withDependsOn("db"),
                application("mail", "m").withDependsOn("db"),
                application("db", "d"));

        applications.start("shop", ApplicationMode.PERMANENT);
        assertThat(applications.list())
                .extracting(ApplicationInfo::mode)
                .containsExactly(
                        ApplicationMode.PERMANENT,
                        ApplicationMode.TEMPORARY,
                        ApplicationMode.TEMPORARY,
                        ApplicationMode.TEMPORARY);
        assertThatThrownBy(() -> applications.start("shop", ApplicationMode.TRANSIENT))
                .hasMessageContaining("running already");
        node.close();

        assertThat(journal).containsExactly("+d", "+m", "+b", "+s", "-s", "-b", "-m", "-d");
    }

    @Test
    void aCycleOrAnUnknownDependencyIsRefusedByNameBeforeAnythingStarts() {
        Applications applications = load(
                application("fine", "f"),
                application("x", "a").withDependsOn("fine", "y"),
                application("y", "b").withDependsOn("x"),
                application("z", "c").withDependsOn("fine", "missing"));

        assertThatThrownBy(() -> applications.start("x")).hasMessageContaining("x -> y -> x");
        assertThatThrownBy(() -> applications.start("z")).hasMessageContaining("'z' depends on 'missing'");

        assertThat(journal).isEmpty();
    }

    @Test
    void ifAMemberFailsToStartTheOthersAreStopped() {
        onStart.put("c", Puppet.crash("no database"));
        Applications applications = load(application("shop", "a", "b", "c", "d").withCallbacks(journalling()));

        assertThatThrownBy(() -> applications.start("shop"))
                .isInstanceOf(SpawnException.class)
                .hasMessageContainingAll("application 'shop'", "'c'")
                .hasRootCauseMessage("no database");

        assertThat(journal).containsExactly("loaded", "+a", "+b", "-b", "-a");
        assertThat(shop().state()).isEqualTo(ApplicationInfo.State.LOADED);
        onStart.clear();
        applications.start("shop");
    }

    @Test
    void aMemberHasAtMostFifteenSecondsToStart() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> application("shop")
                        .withMember(child("a")
                                .withOptions(SpawnOptions.defaults().withStartTimeout(Duration.ofSeconds(16)))))
                .withMessageContaining("at most 15 s");
        onStart.put("inner", ctx -> gate().pass());
        ChildSpec patient = child("inner").withOptions(SpawnOptions.defaults().withStartTimeout(Duration.ofHours(1)));
        Applications applications = load(application("shop")
                .withMember(ChildSpec.of("tree", SupervisorSpec.oneForOne().withChild(patient))));
        CompletableFuture<Throwable> start = inBackground(() -> catchThrowable(() -> applications.start("shop")));

        time.awaitAndAdvance(Duration.ofSeconds(15));

        assertThat(within(start)).isInstanceOf(SpawnException.class).hasCauseInstanceOf(TimeoutException.class);
    }

    @Test
    void aNodeWhoseApplicationCannotStartDoesNotStart() throws IOException {
        List<ActorNode> made = new ArrayList<>();
        onStart.put("a", ctx -> made.add(ctx.node()));
        onStart.put("b", Puppet.crash("no database"));
        ActorNode.Builder builder = ActorNode.builder("doomed")
                .application(application("shop", "b").withDependsOn("first"))
                .application(application("first", "a"));

        assertThatThrownBy(builder::start).hasRootCauseMessage("no database");

        assertThat(journal).containsExactly("+a", "-a");
        eventually(() -> assertThat(threadsOf(made.getFirst())).isEmpty());
    }

    @ParameterizedTest
    @CsvSource({
        "TEMPORARY, false, false",
        "TEMPORARY, true, false",
        "TRANSIENT, false, false",
        "TRANSIENT, true, true",
        "PERMANENT, false, true",
        "PERMANENT, true, true"
    })
    void theModeSaysWhichEndOfAMemberStopsTheApplication(ApplicationMode mode, boolean fails, boolean stops) {
        load(application("shop", "a", "b").withMode(mode)).start("shop");
        ActorRef head = node.ref("a")
                .call((Puppet.Question<ActorRef>) ctx -> ctx.parent().orElseThrow());

        end("a", fails ? Puppet.crash("crash") : ActorContext::stop);

        if (!stops) {
            assertThatThrownBy(() -> head.call("after the notice", Object.class))
                    .isInstanceOf(UnhandledRequestException.class);
            assertThat(shop().members()).containsOnlyKeys("b");
            assertThat(shop().state()).isEqualTo(ApplicationInfo.State.RUNNING);
            end("b", ActorContext::stop);
        }
        awaitStopped();
        assertThat(journal).containsExactly("+a", "+b", "-a", "-b");
        assertThat(shop().lastExit().orElseThrow().isNormal()).isEqualTo(!(stops && fails));
    }

    @Test
    void aStopKillsWhatIsLeftAfterFiveSeconds() {
        Applications applications = load(application("shop", "a"));
        applications.start("shop");
        ActorRef member = pidOf("a");
        block(member);

        CompletableFuture<?> stop = inBackground(() -> catchThrowable(() -> applications.stop("shop")));
        eventually(() -> assertThat(shop().state()).isEqualTo(ApplicationInfo.State.STOPPING));
        assertThatThrownBy(() -> applications.start("shop")).hasMessageContaining("still stopping");
        time.awaitAndAdvance(Duration.ofSeconds(5));

        assertThat(within(stop)).isNull();
        assertThat(exitOf(member).kind()).isEqualTo(ExitStatus.Kind.KILLED);
    }

    @Test
    void aForcedStopKillsAtOnce() {
        load(application("shop", "a").withCallbacks(journalling())).start("shop");
        ActorRef member = pidOf("a");
        block(member);

        node.applications().stopNow("shop");

        assertThat(exitOf(member).kind()).isEqualTo(ExitStatus.Kind.KILLED);
        assertThat(journal).last().asString().startsWith("stopped KILLED");
    }

    @Test
    void aMemberCanStopItsOwnApplication() {
        load(application("shop", "a")).start("shop");

        node.ref("a").send((Puppet.Action) ctx -> node.applications().stop("shop"));

        awaitStopped();
        assertThat(shop().lastExit()).contains(ExitStatus.SHUTDOWN);
    }

    @Test
    void descendantsBelongToTheApplicationAndStopWithItEvenIfUnlinkedAndTrappingExits() {
        load(application("shop", "a")).start("shop");
        Puppet member = new Puppet();
        member.ref = pidOf("a");
        Puppet grandchild = member.child(SpawnOptions.defaults()).child(SpawnOptions.defaults());
        grandchild.run(ctx -> ctx.trapExits(true));
        Puppet stranger = puppet();

        assertThat(Stream.of(member, grandchild, stranger)
                        .map(each -> info(each.ref).application()))
                .containsExactly("shop", "shop", null);
        node.applications().stop("shop");

        assertThat(grandchild.stops).containsExactly(ExitStatus.SHUTDOWN);
        assertThat(node.stats().processes()).isOne();
    }

    @Test
    void theEnvironmentIsMergedFromNodeApplicationGroupLeaderParentAndOptions() {
        Stream.of("n", "a", "l", "p", "o").forEach(key -> node.env().set(key, "node"));
        load(application("shop", "leader").withEnv("A", "application").withEnv("l", "application"))
                .start("shop");
        Puppet leader = new Puppet();
        leader.ref = pidOf("leader");
        Puppet parent = leader.child(SpawnOptions.defaults());
        leader.run(ctx -> Stream.of("l", "p", "o").forEach(key -> ctx.env().set(key, "leader")));
        leader.run(ctx -> ctx.env().remove("a"));
        parent.run(ctx -> Stream.of("n", "a", "l").forEach(ctx.env()::remove));
        parent.run(ctx -> Stream.of("p", "o").forEach(key -> ctx.env().set(key, "parent")));

        Puppet child = parent.child(SpawnOptions.defaults().withEnv("o", "options"));

        assertThat(child.<Map<String, Object>>ask(ctx -> ctx.env().list()))
                .isEqualTo(Map.of("n", "node", "A", "application", "l", "leader", "p", "parent", "o", "options"));
    }

    @Test
    void threadsThatStartOneApplicationTogetherStartItOnce() {
        Gate gate = gate();
        onStart.put("a", ctx -> gate.pass());
        Applications applications = load(application("shop", "a"));
        Supplier<ApplicationInfo.State> start = () -> {
            applications.start("shop");
            return shop().state();
        };

        List<CompletableFuture<ApplicationInfo.State>> starts =
                Stream.generate(() -> inBackground(start)).limit(4).toList();
        gate.awaitArrival();
        gate.open();

        assertThat(starts.stream().map(TestNode::within)).containsOnly(ApplicationInfo.State.RUNNING);
        assertThat(journal).containsExactly("+a");
    }

    @Test
    void aCallbackThatThrowsFailsItsStep() {
        ApplicationSpec.Callbacks badLoad = new ApplicationSpec.Callbacks() {
            @Override
            public void onLoad(ActorNode on) throws IOException {
                throw new IOException("no file");
            }
        };

        assertThatThrownBy(() -> load(application("shop", "b").withCallbacks(badLoad)))
                .hasRootCauseMessage("no file");
        assertThatThrownBy(() -> load(application("shop", "b").withCallbacks(journalling()))
                        .start("shop"))
                .hasCauseInstanceOf(NoSuchActorException.class);

        assertThat(journal).containsExactly("loaded", "+b", "-b");
    }
}
