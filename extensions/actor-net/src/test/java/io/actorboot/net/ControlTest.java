package io.actorboot.net;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.actorboot.ActorContext;
import io.actorboot.ActorFactory;
import io.actorboot.ActorRef;
import io.actorboot.DeadLetter;
import io.actorboot.Exit;
import io.actorboot.ExitStatus;
import io.actorboot.NameTakenException;
import io.actorboot.ProcessSignal;
import io.actorboot.SpawnException;
import io.actorboot.SpawnOptions;
import io.actorboot.cron.CronJob;
import io.actorboot.io.MetaProcess;
import io.actorboot.log.LogLevel;
import io.actorboot.remote.BadMessageException;
import io.actorboot.remote.Flag;
import io.actorboot.remote.Flags;
import io.actorboot.remote.NotAllowedException;
import io.actorboot.remote.RemoteApplication;
import io.actorboot.remote.RemoteNode;
import io.actorboot.supervision.ApplicationInfo;
import io.actorboot.supervision.ApplicationMode;
import io.actorboot.supervision.ApplicationSpec;
import io.actorboot.supervision.ChildInfo;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.Pool;
import io.actorboot.supervision.PoolSpec;
import io.actorboot.supervision.Restart;
import io.actorboot.supervision.Supervisor;
import io.actorboot.supervision.SupervisorSpec;
import io.actorboot.testing.Puppet;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What one node may have another do. */
class ControlTest extends NetTestBase {

    private static final ExitStatus TIRED = ExitStatus.failure("tired");

    private RemoteNode remote() {
        return node.network().node(far.name());
    }

    private void offer(String name, ActorFactory factory) {
        far.registerFactory(name, factory);
        far.network().allowSpawn(name);
    }

    private static <T> T ask(ActorRef puppet, Puppet.Question<T> question) {
        return puppet.call(question);
    }

    @Test
    void aFactoryIsAllowedByNameForAllNodesOrListedOnesAndThatCanChange() {
        far.registerFactory("report", Puppet::new);
        ThrowingCallable spawn = () -> remote().spawn("report", SpawnOptions.defaults());

        assertThatThrownBy(spawn)
                .isInstanceOf(NotAllowedException.class)
                .hasMessageContainingAll("spawn 'report' on " + far.name(), "allow-spawn");
        far.network().allowSpawn("report", "someone@else");
        assertThatThrownBy(spawn).isInstanceOf(NotAllowedException.class);
        far.network().allowSpawn("report", "someone@else", node.name());
        assertThatCode(spawn).doesNotThrowAnyException();
        far.network().denySpawn("report");
        assertThatThrownBy(spawn).isInstanceOf(NotAllowedException.class);
        assertThat(far.stats().processes()).isOne();
        assertThat(deadLetters(DeadLetter.Reason.NOT_ALLOWED)).hasSize(3);
    }

    @Test
    void theFlagsOverruleTheLists() {
        startWith(
                spec -> spec.withFlags(Flags.defaults().with(Flag.SPAWN, false).with(Flag.APPLICATION_START, false)));
        offer("report", Puppet::new);
        far.network().allowApplicationStart("shop");

        assertThatThrownBy(() -> remote().spawn("report", SpawnOptions.defaults()))
                .hasMessageContaining("does not accept SPAWN");
        assertThatThrownBy(() -> remote().startApplication("shop"))
                .hasMessageContaining("does not accept APPLICATION_START");
    }

    @Test
    void aRemoteSpawnTakesOptionsAndFailsAsALocalOneDoes() {
        offer("report", Puppet::new);
        offer("broken", () -> Puppet.startingWith(Puppet.crash("no start")));
        offer("slow", () -> Puppet.startingWith(ctx -> gate().pass()));
        SpawnOptions options =
                SpawnOptions.named("r").withArgs(7L, "x").withMailboxCapacity(3).withEnv("given", 1);

        ActorRef child = remote().spawn("report", options);

        assertThat((Object) ask(
                        remote().ref("r"),
                        ctx -> List.of(ctx.self(), ctx.args(), ctx.env().list(), ctx.parent())))
                .isEqualTo(List.of(child, List.of(7L, "x"), Map.of("given", 1), Optional.empty()));
        assertThat(info(child).details().options().mailboxCapacity()).isEqualTo(3);
        assertThatThrownBy(() -> remote().spawn("report", options)).isInstanceOf(NameTakenException.class);
        assertThatThrownBy(() -> remote().spawn("broken", SpawnOptions.defaults()))
                .isInstanceOf(SpawnException.class)
                .cause()
                .hasMessage("no start");
        assertThatThrownBy(
                        () -> remote().spawn("slow", SpawnOptions.defaults().withStartTimeout(Duration.ofMillis(20))))
                .hasCauseInstanceOf(TimeoutException.class);
        assertThatIllegalArgumentException()
                .isThrownBy(
                        () -> remote().spawn("slow", SpawnOptions.defaults().withStartTimeout(Duration.ofSeconds(16))));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theChildInheritsParentApplicationAndLogLevelAndTheEnvironmentOnlyIfThatIsShared(boolean shared) {
        startWith(spec -> spec.withSharedEnv(shared));
        offer("report", Puppet::new);
        node.applications()
                .load(ApplicationSpec.named("shop")
                        .withEnv("secret", "s")
                        .withMember(ChildSpec.of("boss", Puppet::new)
                                .withOptions(SpawnOptions.defaults().withLogLevel(LogLevel.TRACE))));
        node.applications().start("shop");

        ActorRef child = ask(node.ref("boss"), ctx -> remote().spawn("report", SpawnOptions.defaults()));

        assertThat(ask(child, ActorContext::parent)).contains(ask(node.ref("boss"), ActorContext::self));
        assertThat(info(child).application()).isEqualTo("shop");
        assertThat((Boolean) ask(child, ctx -> ctx.log().isTraceEnabled())).isTrue();
        assertThat(ControlTest.<Optional<Object>>ask(child, ctx -> ctx.env().get("secret"))
                        .isPresent())
                .isEqualTo(shared);
    }

    @Test
    void aChildLinkedToItsRemoteParentEndsWithItEvenIfItTraps() {
        offer("report", () -> Puppet.startingWith(ctx -> ctx.trapExits(true)));
        Puppet parent = puppet();
        ActorRef linked = parent.ask(
                ctx -> remote().spawn("report", SpawnOptions.defaults().withLinkToParent(true)));
        ActorRef told = parent.ask(ctx -> remote().spawn("report", SpawnOptions.defaults()));

        parent.run(ctx -> {
            node.exit(told, ExitStatus.SHUTDOWN);
            ctx.stop(TIRED);
        });

        assertThat(exitOf(linked)).isEqualTo(TIRED);
        assertThat(exitOf(told)).isEqualTo(ExitStatus.SHUTDOWN);
    }

    @Test
    void aParentLinkedToItsRemoteChildHearsOfItsEndHoweverSoonThatComes() {
        offer("brief", () -> Puppet.startingWith(ctx -> ctx.self().send((Puppet.Action) own -> own.stop(TIRED))));
        Puppet parent = puppet();
        parent.run(ctx -> ctx.trapExits(true));

        for (int n = 0; n < 100; n++) {
            ActorRef child = parent.ask(
                    ctx -> remote().spawn("brief", SpawnOptions.defaults().withLinkToChild(true)));
            assertThat(parent.next()).isEqualTo(new Exit(child, TIRED));
        }
        assertThat(parent.seen()).isEmpty();
    }

    @Test
    void aCronJobSpawnsOnAnotherNodeAndTicksThere() {
        Puppet listener = echoOn(node);
        offer(
                "report",
                () -> Puppet.startingWith(ctx -> {
                    from(ctx, listener.ref).send(ctx.env().list());
                    ctx.stop(TIRED);
                }));
        node.cron()
                .add(CronJob.spawningOn("nightly", "0 3 1 1 *", far.name(), "report", SpawnOptions.defaults())
                        .withFallback(listener.ref));
        node.cron()
                .add(CronJob.sending("tick", "0 3 1 1 *", targetNamed("nobody")).withFallback(listener.ref));

        node.cron().runNow("nightly");
        assertThat(listener.next())
                .asInstanceOf(InstanceOfAssertFactories.MAP)
                .containsEntry("cron.node", node.name())
                .containsKeys("cron.job", "cron.time");
        assertThat(listener.next().toString()).contains("tired");
        node.cron().runNow("tick");
        assertThat(listener.next().toString()).contains("no process has that address");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aRemoteApplicationRecordsWhoStartedItAndOutlivesThatNode(boolean shared) {
        startWith(spec -> spec.withSharedEnv(shared));
        node.env().set("region", "eu");
        node.env().set("OWN", "theirs");
        far.applications()
                .load(ApplicationSpec.named("shop")
                        .withMember(ChildSpec.of("till", Puppet::new))
                        .withRole("payments", "till")
                        .withVersion("2")
                        .withEnv("own", "ours"));
        assertThatThrownBy(() -> remote().startApplication("shop")).isInstanceOf(NotAllowedException.class);
        far.network().allowApplicationStart("shop", node.name());

        remote().startApplication("shop", ApplicationMode.PERMANENT);

        RemoteApplication shop = remote().application("shop").orElseThrow();
        assertThat(List.of(
                        shop.state(),
                        shop.mode(),
                        shop.version(),
                        shop.startedBy(),
                        shop.members().keySet()))
                .containsExactly(
                        ApplicationInfo.State.RUNNING,
                        ApplicationMode.PERMANENT,
                        "2",
                        Optional.of(node.name()),
                        Set.of("till"));
        assertThat((Object) ask(shop.roles().get("payments"), ctx -> ctx.env().list()))
                .isEqualTo(shared ? Map.of("own", "ours", "region", "eu") : Map.of("own", "ours"));
        assertThat(remote().application("none")).isEmpty();
        far.network().denyApplicationStart("shop");
        assertThatThrownBy(() -> remote().startApplication("shop")).isInstanceOf(NotAllowedException.class);
        node.close();
        eventually(() -> assertThat(far.network().peers()).isEmpty());
        assertThat(far.applications().info("shop").orElseThrow().state()).isEqualTo(ApplicationInfo.State.RUNNING);
    }

    @Test
    void managementAndInspectionAreOffByDefault() {
        Puppet target = target();
        ActorRef supervisor =
                target(SupervisorSpec.oneForOne().withChild(ChildSpec.of("c", Puppet::new)), SpawnOptions.defaults());
        ActorRef pool = target(PoolSpec.of(Puppet::new, 1), SpawnOptions.defaults());

        assertThat(List.<ThrowingCallable>of(
                        () -> node.kill(target.ref), () -> node.signal(target.ref, ProcessSignal.PAUSE),
                        () -> node.signalTree(target.ref, ProcessSignal.TERM), () -> node.inspect(target.ref),
                        () -> supervisor.as(Supervisor.class).removeChild("c"),
                                () -> pool.as(Pool.class).addWorkers(1)))
                .allSatisfy(attempt -> assertThatThrownBy(attempt).isInstanceOf(NotAllowedException.class));
        node.exit(target.ref, TIRED);
        assertThat(failureOf(supervisor.sendConfirmed(new Exit(targetNamed("c"), TIRED))))
                .isInstanceOf(NotAllowedException.class);

        assertThat(target.seen()).isEmpty();
        assertThat(deadLetters(DeadLetter.Reason.NOT_ALLOWED)).hasSize(8);
    }

    @Test
    void aConnectionOfAnotherNodeCanBeClosedWithoutManagement() {
        ActorRef meta = target().ask(ctx -> ctx.spawnMeta(new MetaProcess() {}));
        CompletableFuture<ExitStatus> end = node.whenExited(meta);

        node.exit(meta, TIRED);

        assertThat(within(end)).isEqualTo(TIRED);
    }

    @Test
    void withTheFlagsANodeCanBeManagedAndInspected() {
        startWith(spec -> spec.withFlags(Nets.with(Flag.MANAGEMENT).with(Flag.INSPECTION, true)));
        far.registerFactory("worker", Puppet::new);
        Puppet target = target();
        ActorRef ref =
                target(SupervisorSpec.oneForOne().withChild(ChildSpec.of("c", Puppet::new)), SpawnOptions.defaults());
        Supervisor supervisor = ref.as(Supervisor.class);

        supervisor.addChild(ChildSpec.of("d", "worker").withArgs(1).withRestart(Restart.PERMANENT));
        assertThat(supervisor.children())
                .extracting(ChildInfo::name, ChildInfo::state)
                .containsExactly(tuple("c", ChildInfo.State.RUNNING), tuple("d", ChildInfo.State.RUNNING));
        assertThatThrownBy(() -> supervisor.addChild(ChildSpec.of("e", Puppet::new)))
                .isInstanceOf(BadMessageException.class);
        assertThat(target(PoolSpec.of(Puppet::new, 1), SpawnOptions.defaults())
                        .as(Pool.class)
                        .addWorkers(2))
                .isEqualTo(3);
        assertThat(node.inspect(ref, "strategy")).hasSize(1);
        assertThat(node.signalTree(ref, ProcessSignal.PAUSE)).isEqualTo(3);
        assertThat(node.signal(targetNamed("nobody"), ProcessSignal.TERM)).isFalse();
        node.kill(target.ref);
        assertThat(exitOf(target.ref).kind()).isEqualTo(ExitStatus.Kind.KILLED);
    }
}
