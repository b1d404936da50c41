package fresh;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorContract;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.OnCall;
import io.actorboot.spring.OnStop;
import io.actorboot.supervision.SupervisorSpec;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;
import tools.jackson.databind.json.JsonMapper;

/** A new Boot project with the starter and nothing else. {@code FreshApplicationIT} builds and runs it. */
@SpringBootApplication
public class FreshApplication {

    private static final Logger LOG = LoggerFactory.getLogger(FreshApplication.class);

    public static void main(String[] args) {
        SpringApplication.run(FreshApplication.class, args);
    }

    @Bean
    SupervisorSpec above() {
        return SupervisorSpec.oneForOne();
    }

    @Bean
    ApplicationRunner runner(Greeter greeter, @Qualifier("greeter") ActorRef ref, ActorNode node) {
        return arguments -> {
            System.out.println(greeter.greet("contract") + ", " + ref.call("handler", String.class));
            SHARED.lock();
            List<CompletableFuture<Integer>> answers = new ArrayList<>();
            for (int n = 0; n < 5_000; n++) {
                ActorRef toucher = node.spawn(Toucher::new).withTimeout(Duration.ofMinutes(1));
                answers.add(toucher.callAsync(n < AHEAD, Integer.class));
                awaitQueued(Math.min(n + 1, AHEAD + 1));
            }
            SHARED.unlock();
            System.out.println("touched "
                    + answers.stream().mapToInt(CompletableFuture::join).sum());
        };
    }

    @ActorContract
    public interface Greeter {
        String greet(String name);
    }

    @ActorComponent(name = "greeter", supervisor = "above")
    static class GreeterActor implements Greeter {
        @Override
        public String greet(String name) {
            return "hello " + name;
        }

        @OnCall
        String on(String name) {
            return greet(name);
        }

        @OnStop
        void stopped(ExitStatus status) {
            System.out.println("greeter ended with " + status);
        }
    }

    static final ReentrantLock SHARED = new ReentrantLock(true);

    /** How many actors queue for the lock ahead of the initializer. */
    static final int AHEAD = 3;

    static void useSharedLock() {
        SHARED.lock();
        SHARED.unlock();
    }

    static void awaitQueued(int threads) {
        while (SHARED.getQueueLength() < threads) {
            LockSupport.parkNanos(1_000_000);
        }
    }

    static class Toucher implements Actor {
        @Override
        public Object onCall(ActorContext ctx, Object request) {
            if ((Boolean) request) {
                useSharedLock();
            }
            return FirstTouched.ONE;
        }
    }

    /** Its initializer pins a carrier, and queues for a lock behind threads that need one. */
    static class FirstTouched {
        static final int ONE;

        static {
            LOG.info("initializing with {}", JsonMapper.shared().version());
            useSharedLock();
            ONE = 1;
        }
    }
}
