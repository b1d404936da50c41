package io.actorboot.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.TopicOptions;
import io.actorboot.spring.autoconfigure.ActorAutoConfiguration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** Reports a forgotten annotation or a misspelt name, which would otherwise fail silently. */
@ExtendWith(OutputCaptureExtension.class)
class SilentMistakesTest {

    @ImportAutoConfiguration(ActorAutoConfiguration.class)
    static class Base {}

    @ActorComponent("janitor")
    static class Janitor {
        @OnStart
        void start(ActorContext ctx) {
            ctx.registerTopic("progress", TopicOptions.defaults());
        }

        @OnCron("0 3 * * *")
        void clean() {}
    }

    static class NoComponent {
        @OnCron("0 3 * * *")
        void clean() {}
    }

    record Injecting(@Qualifier("janitro") ActorRef janitor) {}

    @ActorComponent("listener")
    static class Listener {
        @OnEvent(topic = "progres")
        void misspelt(String event) {}

        @OnEvent(topic = "progress")
        void right(String event) {}
    }

    private static void run(Class<?> more, String... properties) {
        new SpringApplicationBuilder(Base.class, Janitor.class, more)
                .web(WebApplicationType.NONE)
                .properties(properties)
                .run("--logging.level.io.actorboot.Component=info")
                .close();
    }

    private static String analysisOf(CapturedOutput output, Class<?> more, String... properties) {
        assertThatThrownBy(() -> run(more, properties)).isInstanceOf(RuntimeException.class);
        return output.getOut().substring(output.getOut().indexOf("APPLICATION FAILED TO START"));
    }

    @Test
    void aHandlerOnAnOrdinaryBeanStopsTheStart(CapturedOutput output) {
        assertThat(analysisOf(output, NoComponent.class)).contains("NoComponent.clean", "@OnCron", "@ActorComponent");
    }

    @Test
    void aMisspeltQualifierListsTheNames(CapturedOutput output) {
        assertThat(analysisOf(output, Injecting.class)).contains("janitro", "[janitor]");
    }

    @Test
    void aMisspeltJobListsTheJobs(CapturedOutput output) {
        assertThat(analysisOf(output, Base.class, "actor.cron.janitor-claen.zone=UTC"))
                .contains("janitor-claen", "[janitor-clean]");
    }

    @Test
    void aDrainThatTheShutdownWouldCutShortStopsTheStart(CapturedOutput output) {
        assertThat(analysisOf(output, Base.class, "actor.node.drain-timeout=60s"))
                .contains("actor.node.drain-timeout", "spring.lifecycle.timeout-per-shutdown-phase");

        run(Base.class, "actor.node.drain-timeout=60s", "spring.lifecycle.timeout-per-shutdown-phase=90s");
    }

    @Test
    void aTopicThatNobodyHasRegisteredIsLoggedAfterTheStart(CapturedOutput output) {
        run(Listener.class);

        assertThat(output.getOut().lines().filter(line -> line.contains("waits for the topic")))
                .singleElement()
                .asString()
                .contains("'listener'", "'progres'");
    }
}
