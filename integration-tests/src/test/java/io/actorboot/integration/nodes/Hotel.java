package io.actorboot.integration.nodes;

import io.actorboot.ActorContract;
import io.actorboot.durable.Durable;
import io.actorboot.durable.Outbox;
import io.actorboot.spring.ActorComponent;
import io.actorboot.spring.Instances;
import io.actorboot.spring.KeyedActors;
import io.actorboot.spring.OnCron;
import io.actorboot.spring.OnMessage;
import io.micrometer.context.ContextRegistry;
import java.time.Clock;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.SpringBootConfiguration;
import org.springframework.context.annotation.Import;
import org.springframework.security.config.annotation.method.configuration.EnableMethodSecurity;

/** The application of the tests that compare one node with two. */
@SpringBootConfiguration
@EnableMethodSecurity
@Import({DeskActor.class, AssistantActor.class, Hotel.TillActor.class, Hotel.ReportsActor.class})
class Hotel {
    static {
        ContextRegistry.getInstance().registerThreadLocalAccessor("tenant", DeskActor.TENANT);
    }

    record Paid(long cents) {}

    @ActorContract
    interface Till {
        void passOn(String till, long cents);

        long total();
    }

    @ActorComponent(name = "till", instances = Instances.PER_KEY)
    static class TillActor implements Till {
        @Autowired
        Outbox outbox;

        @Autowired
        KeyedActors<Till> tills;

        @Durable
        long total;

        @Override
        public void passOn(String till, long cents) {
            total -= cents;
            outbox.send(tills.ref(till), new Paid(cents));
        }

        @OnMessage
        void add(Paid paid) {
            total += paid.cents();
        }

        @Override
        public long total() {
            return total;
        }
    }

    @ActorContract
    interface Reports {
        List<LocalDate> days();
    }

    @ActorComponent(name = "reports", instances = Instances.ONE_PER_CLUSTER)
    static class ReportsActor implements Reports {
        private final List<LocalDate> days = new ArrayList<>();

        @Autowired
        Clock clock;

        @OnCron(value = "0 0 9 1-7 * MON", zone = "UTC")
        void write() {
            days.add(LocalDate.now(clock));
        }

        @Override
        public List<LocalDate> days() {
            return List.copyOf(days);
        }
    }
}
