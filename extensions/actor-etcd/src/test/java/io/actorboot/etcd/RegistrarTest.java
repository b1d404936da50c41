package io.actorboot.etcd;

import io.actorboot.cluster.Coordinator;
import io.actorboot.etcd.testing.EtcdServer;
import io.actorboot.net.testing.RegistrarSuite;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

class RegistrarTest extends RegistrarSuite {

    private EtcdServer server;

    @BeforeEach
    void startEtcd(@TempDir Path folder) {
        server = EtcdServer.start(folder);
    }

    @AfterEach
    void stopEtcd() {
        closeMembers();
        if (server != null) {
            server.close();
        }
    }

    @Override
    protected Etcd coordinator() {
        return Etcd.at(server.url());
    }

    @Override
    protected Coordinator hasty() {
        return coordinator().withLeaseTtl(Duration.ofSeconds(4));
    }

    @Override
    protected void setLimit(String cluster, String node, Object value) {
        server.ctl("put", "/actorboot/" + keyOfLimit(cluster, node), textOf(value));
    }

    @Override
    protected void whileItIsDown(Runnable code) {
        server.close();
        code.run();
        server.start();
    }
}
