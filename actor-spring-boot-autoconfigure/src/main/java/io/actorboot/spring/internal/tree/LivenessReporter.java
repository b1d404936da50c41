package io.actorboot.spring.internal.tree;

import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.availability.AvailabilityChangeEvent;
import org.springframework.boot.availability.LivenessState;
import org.springframework.context.ApplicationEventPublisher;

/**
 * Sets Boot's liveness state to {@code BROKEN} while the node has a failure that only a new JVM would cure. It has a
 * thread of its own, because the node's timers and scheduler may be what has failed. No error ends that thread.
 */
final class LivenessReporter {

    private static final Logger LOG = LoggerFactory.getLogger("io.actorboot.Node");
    private static final long INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final String node;
    private final ApplicationEventPublisher events;
    private final Supplier<Optional<String>> check;
    private final Thread thread;
    private volatile boolean stopped;
    private boolean broken;

    /** The check runs once a second, and returns the failure if there is one. */
    LivenessReporter(String node, ApplicationEventPublisher events, Supplier<Optional<String>> check) {
        this.node = node;
        this.events = events;
        this.check = check;
        this.thread = Thread.ofPlatform()
                .daemon()
                .inheritInheritableThreadLocals(false)
                .name("actor-liveness-" + node)
                .unstarted(this::run);
    }

    void start() {
        thread.start();
    }

    private void run() {
        while (!stopped) {
            try {
                LockSupport.parkNanos(this, INTERVAL_NANOS);
                report();
            } catch (Throwable e) {
                Thread.interrupted(); // the next round tries again, and there may be no memory to log this
            }
        }
    }

    private void report() {
        Optional<String> failure = check.get();
        if (stopped || failure.isPresent() == broken) {
            return;
        }
        AvailabilityChangeEvent.publish(events, this, broken ? LivenessState.CORRECT : LivenessState.BROKEN);
        broken = !broken;
        if (broken) {
            LOG.error("Node {} is broken, so restart the application: {}", node, failure.orElseThrow());
        } else {
            LOG.info("Node {} works again", node);
        }
    }

    void stop() {
        stopped = true;
        LockSupport.unpark(thread);
    }
}
