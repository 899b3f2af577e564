import { Collection, Expose, Type } from 'ravenkit';
import { setUp } from '../session/support.js';

export class Address {
  @Expose({ name: 'zip code' }) zip = '';
  city = '';
}

@Collection('People')
export class Person {
  id?: string;
  @Expose({ name: 'full_name' }) name = '';
  age = 0;
  boss?: string;
  email?: string;
  tags: string[] = [];
  born?: Date;
  @Type(() => Address) address = new Address();
}

export const BORN = new Date('1990-05-06T07:08:09.010Z');

/** Ann (30, Oslo), and Bob (9, Oslo) and Cy (0, Rome) whose boss she is. */
export async function setUpPeople(transactionMode = 'SingleNode') {
  const world = setUp();
  const session = world.other.openSession({ transactionMode });
  for (const [city, zip, fields] of [
    ['Oslo', '01', { name: 'Ann', age: 30, born: BORN, email: 'emails/ann', tags: ['a', 'b'] }],
    ['Oslo', '02', { name: 'Bob', age: 9, boss: 'people/ann', email: 'emails/bob', tags: ['b'] }],
    ['Rome', '03', { name: 'Cy', age: 0, boss: 'people/ann' }],
  ]) {
    const person = Object.assign(new Person(), fields);
    Object.assign(person.address, { city, zip });
    await session.store(person, `people/${fields.name.toLowerCase()}`);
  }
  await session.saveChanges();
  return { ...world, stored: (id) => world.other.openSession().load(id, Person) };
}

export const namesOf = async (query) => (await query.all()).map(({ name }) => name);
