package io.actorboot.etcd;

import io.actorboot.etcd.testing.EtcdServer;
import io.actorboot.spi.cluster.Store;
import io.actorboot.testing.StoreSuite;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;

@Tag("long")
class EtcdStoreTest extends StoreSuite {

    private static EtcdServer server;

    @BeforeAll
    static void startEtcd(@TempDir Path folder) {
        server = EtcdServer.start(folder);
    }

    @AfterAll
    static void stopEtcd() {
        if (server != null) {
            server.close();
        }
    }

    @Override
    protected Store.Provider provider() {
        return (Store.Provider) Etcd.at(server.url()).withLeaseTtl(timeToLive());
    }
}
