// class-transformer's @Type calls Reflect.getMetadata while a model class is being defined.
import 'reflect-metadata';

export { Exclude, Expose, Transform, Type } from 'class-transformer';
