// Never run: types.test.js has the compiler check it, under exactOptionalPropertyTypes.
import type * as spillway from 'spillway';
import type { Cluster, ClusterOptions } from 'spillway/bullmq';

/** The names of those optional members of a type that refuse `undefined`. */
type Refusing<Options> = {
  [Name in keyof Options]-?: object extends Pick<Options, Name>
    ? Record<Name, undefined> extends Pick<Options, Name>
      ? never
      : Name
    : never;
}[keyof Options];
type None<Names extends never> = Names;
type CloseOptions<Owner extends { close(options: never): unknown }> = NonNullable<
  Parameters<Owner['close']>[0]
>;

export type EveryOptionTakesUndefined = [
  None<Refusing<spillway.ByteQueueOptions>>,
  None<Refusing<spillway.ByteReaderOptions>>,
  None<Refusing<spillway.CollectionOptions<number>>>,
  None<Refusing<spillway.BatchOptions>>,
  None<Refusing<spillway.DatasetOptions>>,
  None<Refusing<spillway.JoinOptions>>,
  None<Refusing<spillway.WritePartsOptions>>,
  None<Refusing<spillway.FileArrayOptions>>,
  None<Refusing<spillway.KeyOptions>>,
  None<Refusing<spillway.LoadArrayOptions>>,
  None<Refusing<spillway.MapOptions<number, number>>>,
  None<Refusing<spillway.ObjectOptions<number>>>,
  None<Refusing<spillway.PoolOptions>>,
  None<Refusing<spillway.ProduceOptions<number, number>>>,
  None<Refusing<spillway.RunOptions>>,
  None<Refusing<spillway.SortFileOptions>>,
  None<Refusing<spillway.SortOptions<number>>>,
  None<Refusing<spillway.StoreArrayOptions>>,
  None<Refusing<spillway.SwapBufferOptions>>,
  None<Refusing<spillway.SwapperOptions<number>>>,
  None<Refusing<spillway.SwapVecOptions<number>>>,
  None<Refusing<spillway.TaskOptions>>,
  None<Refusing<spillway.ToSortedOptions<number>>>,
  None<Refusing<spillway.WriteJSONOptions>>,
  None<Refusing<ClusterOptions>>,
  None<Refusing<CloseOptions<spillway.Pool>>>,
  None<Refusing<CloseOptions<Cluster>>>,
];

// @ts-expect-error The check itself finds such a member.
export type Counterexample = None<Refusing<{ limit?: number }>>;
