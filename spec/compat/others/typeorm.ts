// Prints the columns that TypeORM finds, for each way of decorating an entity.

import { predecoration } from 'predecorate'
import { Column, DataSource, Entity, PrimaryColumn } from 'typeorm'

const watched = predecoration(() => {})

@Entity()
@watched
class Constructed {
  @PrimaryColumn('int') id = 0
}

@Entity()
@watched.methods(true)
class InPlace {
  @PrimaryColumn('int') id = 0
  @Column('text') title = ''
}

async function columnsOf(entity: Function): Promise<unknown> {
  const source: any = new DataSource({ type: 'postgres', driver: {}, entities: [entity] })
  try {
    await source.buildMetadatas()
    return source.getMetadata(entity).columns.map(({ propertyName }: any) => propertyName)
  } catch (error) {
    return (error as Error).name
  }
}

console.log(JSON.stringify([await columnsOf(Constructed), await columnsOf(InPlace)]))
