package io.actorboot.log;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.turbo.TurboFilter;
import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorFactory;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.DeadLetter;
import io.actorboot.NameTakenException;
import io.actorboot.NoSuchActorException;
import io.actorboot.SpawnOptions;
import io.actorboot.supervision.KeyedSpec;
import io.actorboot.supervision.PoolSpec;
import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import io.actorboot.testing.TestNode;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

class LogTest extends TestNode {

    private static final Logger PLAIN = LoggerFactory.getLogger(LogTest.class);

    private List<LogEntry> sink(String name, SinkOptions options) {
        List<LogEntry> entries = new CopyOnWriteArrayList<>();
        node.logs().addSink(name, entries::add, options);
        return entries;
    }

    private Map<String, String> mdcOf(String text) {
        return line(text).getMDCPropertyMap();
    }

    @Test
    void theLinesOfAnyLoggerInAHandlerCarryThePidAndName() {
        Puppet named = puppet(SpawnOptions.named("ledger"));
        Puppet nameless = puppet();

        named.run(ctx -> {
            ctx.log().info("own {}", "line");
            PLAIN.info("plain line");
            nameless.ref.send((Puppet.Action) other -> PLAIN.info("next on the same thread"));
        });
        nameless.seen();

        Map<String, String> expected = Map.of("actor.pid", named.ref.toString(), "actor.name", "ledger");
        assertThat(mdcOf("own line")).isEqualTo(expected);
        assertThat(mdcOf("plain line")).isEqualTo(expected);
        assertThat(mdcOf("next on the same thread")).isEqualTo(Map.of("actor.pid", nameless.ref.toString()));
        assertThat(line("own line").getLoggerName()).isEqualTo(Puppet.class.getName());
        assertThat(line("own line").getCallerData()[0].getClassName()).isEqualTo(LogTest.class.getName());
    }

    @Test
    void aNodeThatFillsTheMdcOnDemandWaitsForALineAndRemovesItsFilterWhenItCloses() {
        List<TurboFilter> filters = ((LoggerContext) LoggerFactory.getILoggerFactory()).getTurboFilterList();
        List<TurboFilter> before = List.copyOf(filters);

        try (ActorNode lazy = ActorNode.builder("lazy").mdcOnDemand(true).start()) {
            ActorRef ledger = lazy.spawn(Puppet::new, SpawnOptions.named("ledger"));
            Object beforeAnyLine = ledger.call((Puppet.Question<Object>) ctx -> {
                String pid = String.valueOf(MDC.get("actor.pid"));
                PLAIN.info("plain line");
                return pid;
            });

            assertThat(beforeAnyLine).isEqualTo("null");
            assertThat(mdcOf("plain line")).isEqualTo(Map.of("actor.pid", ledger.toString(), "actor.name", "ledger"));
        }

        assertThat(filters).isEqualTo(before);
    }

    @Test
    void codeChainedOnAFutureIsNoProcessButTheLoggerStillSpeaksForItsOwn() {
        Puppet puppet = puppet(SpawnOptions.named("ledger"));
        ProcessLogger log = puppet.ask(ActorContext::log);
        Gate gate = block(puppet.ref);
        CompletableFuture<Void> chained = puppet.ref
                .callAsync("x", String.class)
                .thenRun(() -> {
                    log.info("through the logger");
                    PLAIN.info("chained");
                });

        gate.open();
        within(chained);

        assertThat(mdcOf("through the logger")).containsEntry("actor.name", "ledger");
        assertThat(mdcOf("chained")).isEmpty();
        assertThatIllegalStateException().isThrownBy(() -> log.addField("from", "outside"));
    }

    @Test
    void aNameThatIsTakenInAHandlerShowsAtOnce() {
        puppet().run(ctx -> {
            ctx.addresses().register("late");
            PLAIN.info("named");
            ctx.addresses().unregister();
            PLAIN.info("nameless");
        });

        assertThat(mdcOf("named")).containsEntry("actor.name", "late");
        assertThat(mdcOf("nameless")).containsOnlyKeys("actor.pid");
    }

    @Test
    void aKeyedProcessShowsItsKeyOnOneLine() {
        node.spawn(KeyedSpec.of(Puppet::new), SpawnOptions.named("cart"));

        node.ref("cart").forKey("a\nb").call((Puppet.Question<Object>) ctx -> {
            PLAIN.info("keyed");
            return null;
        });

        assertThat(mdcOf("keyed")).containsEntry("actor.name", "cart").containsEntry("actor.key", "a\\u" + "000ab");
    }

    @Test
    void aWorkerShowsTheNameOfItsPoolInItsLinesAndInItsCrash() {
        ActorRef pool = node.spawn(PoolSpec.of(Puppet::new, 2), SpawnOptions.named("mailer"));

        Object worker = pool.call((Puppet.Question<Object>) ctx -> {
            PLAIN.info("pooled");
            return ctx.self().toString();
        });
        assertThatThrownBy(() -> pool.call((Puppet.Question<Object>) ctx -> {
                    throw new IllegalStateException("no stamp");
                }))
                .hasRootCauseMessage("no stamp");

        assertThat(mdcOf("pooled")).isEqualTo(Map.of("actor.pid", worker, "actor.name", "mailer"));
        assertThat(logged("no stamp")).singleElement().asString().contains("a worker of 'mailer' (Puppet, ");
    }

    @Test
    void loweringOneProcessShowsItsDebugLinesAndNobodyElses() {
        Puppet lowered = puppet();
        Puppet other = puppet();

        node.logs().setLevel(lowered.ref, LogLevel.DEBUG);
        lowered.run(ctx -> ctx.log().debug("shown"));
        lowered.run(ctx -> ctx.log().atDebug().addKeyValue("n", 1).log("shown {}", "fluently"));
        lowered.run(ctx -> ctx.log().trace("too fine"));
        other.run(ctx -> ctx.log().debug("of another"));
        node.logs().setLevel(lowered.ref, null);
        lowered.run(ctx -> ctx.log().debug("too late"));

        assertThat(line("shown").getLevel()).hasToString("DEBUG");
        assertThat(line("shown fluently").getKeyValuePairs())
                .extracting(pair -> pair.key)
                .containsExactly("n");
        assertThat(Stream.of("too fine", "of another", "too late").map(this::logged))
                .allMatch(List::isEmpty);
        assertThatThrownBy(() -> node.logs().setLevel(node.ref("nobody"), LogLevel.OFF))
                .isInstanceOf(NoSuchActorException.class);
    }

    @Test
    void aLevelComesFromTheOptionsTheParentOrTheNode() {
        start(builder -> builder.logLevel(LogLevel.ERROR));
        Puppet plain = puppet();
        Puppet parent = puppet();
        parent.run(ctx -> ctx.log().setLevel(LogLevel.TRACE));
        Puppet heir = parent.child(SpawnOptions.defaults());
        Puppet silent = parent.child(SpawnOptions.defaults().withLogLevel(LogLevel.OFF));
        Puppet.Question<List<Boolean>> enabled = ctx -> List.of(
                ctx.log().isTraceEnabled(), ctx.log().isWarnEnabled(), ctx.log().isErrorEnabled());

        assertThat(plain.ask(enabled)).containsExactly(false, false, true);
        assertThat(heir.ask(enabled)).containsExactly(true, true, true);
        assertThat(silent.ask(enabled)).containsExactly(false, false, false);
        assertThat(node.logs().level(heir.ref)).contains(LogLevel.TRACE);
        assertThat(node.logs().level(plain.ref)).isEmpty();
        node.logs().setLevel(LogLevel.WARN);
        assertThat(node.logs().level()).contains(LogLevel.WARN);
        assertThat(plain.ask(enabled)).containsExactly(false, true, true);
    }

    @Test
    void fieldsLastUntilTheyAreRemovedAndScopesNest() {
        Puppet puppet = puppet();
        puppet.run(ctx -> ctx.log().addField("order", 7));

        puppet.run(ctx -> {
            try (ProcessLogger.Scope outer = ctx.log().scope("step", "pay")) {
                try (ProcessLogger.Scope inner = ctx.log().scope("step", "charge")) {
                    PLAIN.info("inner");
                }
                ctx.log().info("outer");
            }
            ctx.log().info("after");
            ctx.log().removeField("order");
            ctx.log().info("bare");
            ctx.log().addField("left", "behind");
            ctx.spawn(Puppet::new).send((Puppet.Action) child -> PLAIN.info("of a child"));
        });

        assertThat(mdcOf("inner")).containsEntry("order", "7").containsEntry("step", "charge");
        assertThat(mdcOf("outer")).containsEntry("step", "pay");
        assertThat(mdcOf("after")).containsOnlyKeys("actor.pid", "order");
        assertThat(mdcOf("bare")).containsOnlyKeys("actor.pid");
        eventually(() -> assertThat(mdcOf("of a child")).containsOnlyKeys("actor.pid"));
    }

    @Test
    void anEntryHasTimeLevelSourceTextFieldsAndException() {
        useManualTime();
        List<LogEntry> entries = sink("all", SinkOptions.defaults());
        Puppet puppet = puppet(SpawnOptions.named("ledger"));
        IOException trouble = new IOException("disk");

        puppet.run(ctx -> {
            ctx.log().addField("order", 7);
            ctx.log().warn("cannot write {}", "{}", trouble);
        });
        puppet.ref.send(Puppet.crash("boom"));
        exitOf(puppet.ref);

        assertThat(entries)
                .extracting(LogEntry::time, LogEntry::level, LogEntry::source, LogEntry::origin)
                .containsExactly(
                        tuple(time.now(), LogLevel.WARN, LogEntry.Source.PROCESS, Optional.of(puppet.ref.address())),
                        tuple(time.now(), LogLevel.ERROR, LogEntry.Source.NODE, Optional.empty()));
        assertThat(entries.getFirst().text()).isEqualTo("cannot write {}");
        assertThat(entries.getFirst().fields()).isEqualTo(Map.of("order", "7", "actor.name", "ledger"));
        assertThat(entries.getFirst().exception()).contains(trouble);
        assertThat(entries.getLast().text()).contains("'ledger'", "crashed");
    }

    @Test
    void eachSinkHasItsLevelsAndCanBeRemoved() {
        List<LogEntry> errors = sink("errors", SinkOptions.defaults().withLevels(LogLevel.ERROR));
        Puppet puppet = puppet();

        puppet.run(ctx -> ctx.log().warn("a warning"));
        puppet.run(ctx -> ctx.log().error("an error"));
        assertThatThrownBy(() -> sink("errors", SinkOptions.defaults())).isInstanceOf(NameTakenException.class);
        assertThat(node.logs().sinks()).containsOnlyKeys("errors");
        assertThat(List.of(node.logs().removeSink("errors"), node.logs().removeSink("errors")))
                .containsExactly(true, false);
        puppet.run(ctx -> ctx.log().error("a later error"));

        assertThat(errors).extracting(LogEntry::text).containsExactly("an error");
    }

    @Test
    void aSinkThatThrowsOrLogsHarmsNobody() {
        Puppet puppet = puppet();
        ProcessLogger log = puppet.ask(ActorContext::log);
        node.logs()
                .addSink(
                        "broken",
                        entry -> {
                            log.info("from the sink");
                            throw new IllegalStateException("broken");
                        },
                        SinkOptions.defaults());
        List<LogEntry> entries = sink("sound", SinkOptions.defaults());

        puppet.run(ctx -> ctx.log().info("one"));
        puppet.run(ctx -> ctx.log().info("two"));

        assertThat(entries).extracting(LogEntry::text).containsExactly("one", "two");
        assertThat(logged("The log sink 'broken' failed")).hasSize(1);
    }

    @Test
    void routedLinesGoToOneSinkAloneAndAHiddenSinkGetsNoOthers() {
        List<LogEntry> audit = sink("audit", SinkOptions.defaults().withHidden(true));
        List<LogEntry> all = sink("all", SinkOptions.defaults());
        Puppet puppet = puppet();

        puppet.run(ctx -> {
            ctx.log().info("public");
            ctx.log().routeTo("audit");
            ctx.log().info("secret");
        });
        node.logs().removeSink("audit");
        puppet.run(ctx -> ctx.log().info("homeless"));

        assertThat(audit).extracting(LogEntry::text).containsExactly("secret");
        assertThat(all).extracting(LogEntry::text).containsExactly("public", "homeless");
        assertThat(logged("secret")).isEmpty();
        assertThat(puppet.thrownBy(ctx -> ctx.log().routeTo("audit"))).hasMessageContaining("[all]");
    }

    @Test
    void aProcessThatIsASinkGetsEntriesLastAndNeverItsOwn() {
        Puppet sink = puppet();
        sink.run(ctx -> ctx.log().becomeSink("process", SinkOptions.defaults()));
        sink.run(ctx -> ctx.log().info("its own"));
        Gate gate = block(sink.ref);

        puppet().run(ctx -> ctx.log().info("another's"));
        sink.ref.send("a message");
        gate.open();

        assertThat(sink.next()).isEqualTo("a message");
        assertThat(((LogEntry) sink.next()).text()).isEqualTo("another's");
        node.kill(sink.ref);
        exitOf(sink.ref);
        assertThat(node.logs().sinks()).isEmpty();
    }

    @Test
    void theLogQueueIsBoundedAndWhatItRefusesIsCounted() {
        Puppet sink = puppet();
        sink.run(ctx -> ctx.log().becomeSink("process", SinkOptions.defaults().withLevels(LogLevel.INFO)));
        Gate gate = block(sink.ref);

        puppet().run(ctx -> IntStream.range(0, 1_010).forEach(n -> ctx.log().info("line {}", n)));
        gate.open();

        eventually(() -> assertThat(sink.received).hasSize(1_000));
        assertThat(deadLetters(DeadLetter.Reason.MAILBOX_FULL)).hasSize(10);
    }

    @Test
    void twoSinksThatLogWhatTheyGetDoNotFeedEachOther() {
        AtomicInteger lines = new AtomicInteger();
        ActorFactory talkative = () -> new Actor() {
            @Override
            public void onStart(ActorContext ctx) {
                ctx.log().becomeSink(ctx.self().toString(), SinkOptions.defaults());
            }

            @Override
            public void onLog(ActorContext ctx, LogEntry entry) {
                ctx.log().info("got a line");
                lines.incrementAndGet();
            }
        };
        node.spawn(talkative);
        node.spawn(talkative);

        puppet().run(ctx -> ctx.log().info("once"));
        node.close();

        assertThat(lines).hasValue(2);
    }
}
