package io.actorboot.sample;

import io.actorboot.durable.Outbox;
import io.actorboot.spring.KeyedActors;
import org.springframework.boot.ApplicationArguments;
import org.springframework.boot.ApplicationRunner;
import org.springframework.core.env.Environment;
import org.springframework.stereotype.Component;

/** Fills an empty house, makes sure that each auction will close, and says where to look. */
@Component
record Welcome(KeyedActors<Bidding> auctions, Outbox outbox, AuctionStore store, Environment environment)
        implements ApplicationRunner {
    @Override
    public void run(ApplicationArguments arguments) {
        if (store.latest().isEmpty()) {
            store.create(new NewAuction("Brass ship's chronometer", 12_000L, 3_600L));
            store.create(new NewAuction("Rotary telephone, 1956", 4_500L, 7_200L));
            store.create(new NewAuction("Hand-drawn map of the Baltic", 30_000L, 86_400L));
        }
        // This also gives a reminder to the auctions in a database from before the sample had reminders.
        store.unsettledIds()
                .forEach(id -> outbox.to(auctions.get(id.toString())).open());
        System.out.printf("""

                    The auction house is open:
                      %1$s/
                      %1$s/api/auctions
                      %1$s/actuator/observer
                      %1$s/actuator/prometheus

                    """, "http://127.0.0.1:" + environment.getProperty("local.server.port"));
    }
}
