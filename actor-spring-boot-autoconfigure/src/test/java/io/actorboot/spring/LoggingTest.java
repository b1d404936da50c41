package io.actorboot.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import io.actorboot.ActorContext;
import io.actorboot.log.ProcessLogger;
import io.actorboot.spi.inspect.ProcessState;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;

class LoggingTest {

    private static final Logger LOG = LoggerFactory.getLogger(LoggingTest.class);

    @ActorComponent("other")
    static class Other extends Apps.Journaling {}

    private final ApplicationContextRunner runner = Apps.with(Apps.OrderBook.class, Other.class);
    private final LoggerContext logback = (LoggerContext) LoggerFactory.getILoggerFactory();
    private final Map<String, Map<String, String>> mdcByLine = new ConcurrentHashMap<>();
    private final AppenderBase<ILoggingEvent> appender = new AppenderBase<>() {
        @Override
        protected void append(ILoggingEvent event) {
            mdcByLine.put(event.getFormattedMessage(), event.getMDCPropertyMap());
        }
    };

    @BeforeEach
    void listen() {
        appender.start();
        logback.getLogger(Logger.ROOT_LOGGER_NAME).addAppender(appender);
    }

    @AfterEach
    void noFilterIsLeft() {
        logback.getLogger(Logger.ROOT_LOGGER_NAME).detachAppender(appender);
        assertThat(logback.getTurboFilterList()).isEmpty();
    }

    private static void run(ApplicationContext context, String name, Consumer<ActorContext> code) {
        Apps.ref(context, name).call((Apps.Do<Object>) ctx -> {
            code.accept(ctx);
            return null;
        });
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void everyLineOfAHandlerCarriesItsOwnProcessAlsoOnceLogbackHasDroppedItsFilters(boolean dropped) {
        runner.run(context -> {
            assertThat(logback.getTurboFilterList()).hasSize(1);
            if (dropped) {
                // A turn that is under way learns of the change only after its current message.
                Apps.eventually(() -> assertThat(Stream.of("order-book", "other"))
                        .allMatch(name -> Apps.info(context, name).state() == ProcessState.IDLE));
                logback.resetTurboFilterList();
            }
            Apps.ref(context, "order-book").send((Apps.Do<Object>) ctx -> {
                ctx.log().addField("order", 7);
                MDC.put("request", "of the first message");
                LOG.warn("first");
                ctx.self().send((Apps.Do<Object>) again -> {
                    LOG.atWarn().log("second");
                    return Apps.ref(context, "other").send((Apps.Do<Object>) other -> {
                        LOG.warn("third");
                        return null;
                    });
                });
                return null;
            });

            Apps.eventually(() -> assertThat(mdcByLine).containsKey("third"));
            Map<String, String> book = Map.of(
                    "actor.pid",
                    Apps.info(context, "order-book").ref().toString(),
                    "actor.name",
                    "order-book",
                    "order",
                    "7");
            assertThat(mdcByLine.get("first")).containsAllEntriesOf(book).containsKey("request");
            assertThat(mdcByLine.get("second")).isEqualTo(mdcByLine.get("first"));
            assertThat(mdcByLine.get("third"))
                    .containsOnlyKeys("actor.pid", "actor.name", "request")
                    .containsValue("other");

            run(context, "order-book", ctx -> LOG.warn("from another sender"));
            assertThat(mdcByLine.get("from another sender")).isEqualTo(book);
        });
    }

    @Test
    void levelsComeFromProperties() {
        runner.withPropertyValues("actor.node.log-level=off", "actor.components.order-book.log-level=debug")
                .run(context -> {
                    run(context, "order-book", ctx -> ctx.log().debug("shown"));
                    run(context, "other", ctx -> ctx.log().error("hidden"));

                    assertThat(mdcByLine).containsKey("shown").doesNotContainKey("hidden");
                });
    }

    @Test
    void theStallThresholdAndTheKillComeFromProperties() {
        runner.withPropertyValues("actor.node.stall-threshold=500ms", "actor.components.other.kill-on-stall=true")
                .run(context -> {
                    assertThatThrownBy(() -> Apps.ref(context, "other")
                                    .withTimeout(Duration.ofSeconds(20))
                                    .call((Apps.Do<Object>) ctx -> new CompletableFuture<>().get()))
                            .hasMessageContaining("stalled for over 500 ms");
                });
    }

    @Test
    void theMdcSurvivesBeingRestoredAndALineThroughAnotherProcesssLogger() {
        runner.withPropertyValues("actor.components.other.log-level=info").run(context -> {
            ProcessLogger others = Apps.ref(context, "other").call((Apps.Do<ProcessLogger>) ActorContext::log);

            run(context, "order-book", ctx -> {
                others.warn("borrowed");
                LOG.warn("own");
                MDC.setContextMap(Map.of());
                LOG.warn("restored");
            });

            assertThat(Stream.of("borrowed", "own", "restored")
                            .map(line -> mdcByLine.get(line).get("actor.name")))
                    .containsExactly("other", "order-book", "order-book");
        });
    }
}
