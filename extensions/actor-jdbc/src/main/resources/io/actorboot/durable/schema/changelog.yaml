# The tables of durable actors, for Liquibase.
databaseChangeLog:
  - changeSet:
      id: actor-boot-1-postgresql
      author: actor-boot
      dbms: postgresql
      changes:
        - sqlFile:
            path: postgresql/R__actor_boot_1.sql
            relativeToChangelogFile: true
            stripComments: true
  - changeSet:
      id: actor-boot-1-mariadb
      author: actor-boot
      dbms: mariadb, mysql
      changes:
        - sqlFile:
            path: mariadb/R__actor_boot_1.sql
            relativeToChangelogFile: true
            stripComments: true
  - changeSet:
      id: actor-boot-1-h2
      author: actor-boot
      dbms: h2
      changes:
        - sqlFile:
            path: h2/R__actor_boot_1.sql
            relativeToChangelogFile: true
            stripComments: true
