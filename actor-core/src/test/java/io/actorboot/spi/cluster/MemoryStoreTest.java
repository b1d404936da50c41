package io.actorboot.spi.cluster;

import io.actorboot.testing.ManualTime;
import io.actorboot.testing.StoreSuite;
import java.time.Duration;

class MemoryStoreTest extends StoreSuite {

    private final ManualTime time = new ManualTime();
    private final MemoryStore store = new MemoryStore(time, timeToLive());

    @Override
    protected Store.Provider provider() {
        return store;
    }

    @Override
    protected void tick() {
        time.advance(Duration.ofSeconds(1));
    }
}
