/** Undecorated, so that both clients map them by their conventions alone. */

export class User {
  declare id?: string;

  constructor(public name = '') {}
}

export class Company {
  declare id?: string;
  address = { city: 'Hadera' };
  tags = ['first'];
}

export class OrderLine {
  declare id?: string;
  quantity = 1;
}
