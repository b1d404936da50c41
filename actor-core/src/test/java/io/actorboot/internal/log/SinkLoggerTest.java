package io.actorboot.internal.log;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.log.LogLevel;
import io.actorboot.testing.ManualTime;
import java.util.ArrayDeque;
import java.util.Queue;
import org.junit.jupiter.api.Test;
import org.slf4j.event.EventRecordingLogger;
import org.slf4j.event.SubstituteLoggingEvent;
import org.slf4j.helpers.SubstituteLogger;

class SinkLoggerTest {

    /** A logging system that, unlike Logback, drops what is below its own level. */
    private static final class AtInfo extends EventRecordingLogger {

        AtInfo(Queue<SubstituteLoggingEvent> events) {
            super(new SubstituteLogger("other", events, false), events);
        }

        @Override
        public boolean isTraceEnabled() {
            return false;
        }

        @Override
        public boolean isDebugEnabled() {
            return false;
        }
    }

    @Test
    void inAnotherLoggingSystemALineBelowItsLevelIsRaisedAndMarked() {
        Queue<SubstituteLoggingEvent> events = new ArrayDeque<>();
        SinkLogger log = new SinkLogger(new AtInfo(events), new Sinks(new ManualTime())) {
            @Override
            protected LogLevel threshold() {
                return LogLevel.DEBUG;
            }
        };

        log.trace("too fine");
        log.debug("detail");
        log.warn("warning");

        assertThat(events)
                .extracting(event -> event.getLevel() + " " + event.getMessage())
                .containsExactly("INFO [DEBUG] detail", "WARN warning");
    }
}
